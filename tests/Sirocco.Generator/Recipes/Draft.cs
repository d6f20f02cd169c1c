using System.Globalization;

namespace Sirocco.Generator;

/// <summary>A model in the making, with what its recipes need to know of each other.</summary>
internal sealed class Draft
{
    public const int Week = 7;
    public const int Year = 365;

    public Draft(Traits traits, Chance chance, double population)
    {
        Traits = traits;
        Chance = chance;
        FewCases = population >= 1000 ? chance.OneOf(1, 5, 10) / population : chance.OneOf(1e-6, 1e-3);
        var isAcute = traits.IsLikeMeasles || traits.Calendar != Calendar.None;
        Period = isAcute ? Draw(4, 14) : chance.Happens(0.75) ? Draw(2, 30) : Draw(30, 10 * Year);
        Life = traits.IsLikeMeasles ? 70 * Year : Math.Min(Rounded(Period * Draw(3, 100)), 70 * Year);
        Immunity = Rounded(Period * Draw(2, 60));
        Prevalence = Rounded(0.3 * Math.Min(1, Period * RenewalRate()));
        ReproductionNumber = DrawReproductionNumber();
        Model = new Epidemic
        {
            Times = new TimeScales(Period),
            Transmission = IncidenceRecipe.TransmissionRate(this),
            Horizon = traits.IsLikeMeasles ? chance.OneOf(1, 10, 100) * Year : Rounded(Period * Draw(5, 300)),
        };
    }

    public Traits Traits { get; }

    public Chance Chance { get; }

    public Epidemic Model { get; }

    /// <summary>The share of hosts that a handful of cases is.</summary>
    public double FewCases { get; }

    /// <summary>The mean infectious period, in days.</summary>
    public double Period { get; }

    /// <summary>The mean life of a host in days, if there are births.</summary>
    public double Life { get; }

    /// <summary>The mean days of immunity, if it wanes.</summary>
    public double Immunity { get; }

    /// <summary>The order of magnitude of an endemic prevalence, at which nonlinear terms should matter.</summary>
    public double Prevalence { get; }

    /// <summary>A rough aim only: deaths, vaccines, noise and lockdowns all move the threshold.</summary>
    public double ReproductionNumber { get; }

    /// <summary>The product of all that scales transmission: seasons, lockdowns and random rates.</summary>
    public Formula Contact { get; set; } = 1;

    /// <summary>To three significant digits, as a user would type it.</summary>
    public static double Rounded(double value) =>
        double.Parse(value.ToString("g3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>A round number, uniform in its logarithm.</summary>
    public double Draw(double low, double high) => Rounded(Chance.LogUniform(low, high));

    /// <summary>A parameter without a unit.</summary>
    public Parameter Ratio(string name, double low, double high) => new(name, Draw(low, high), Dimension.None);

    /// <summary>The time of a change that happens once, which may be well after the horizon.</summary>
    public Parameter Date(string name, double after = 0)
    {
        var day = Math.Ceiling(after + Period * Draw(2, 100));
        Model.Times = Model.Times.WithChange(day);
        Model.Breakpoints.Add(new Breakpoint(day));
        return new Parameter(name, day, Dimension.Duration);
    }

    public Parameter Cycle(string name, int days)
    {
        Model.Times = Model.Times.WithCycle(days);
        return new Parameter(name, days, Dimension.Duration);
    }

    public void Flow(Variable? from, Variable? to, Formula rate) => Model.Flows.Add(new Flow(from, to, rate));

    private double RenewalRate() => Traits.Immunity switch
    {
        Generator.Immunity.Waning => 1 / Immunity,
        Generator.Immunity.Lifelong when Traits.HasBirths => 1 / Life,
        _ => 1 / Period,
    };

    private double DrawReproductionNumber()
    {
        if (Traits.IsLikeMeasles && Chance.Happens(0.6))
        {
            return Draw(5, 18);
        }

        return Chance.Happens(0.25) ? Draw(0.3, 1.1) : Draw(1.1, 6);
    }
}
