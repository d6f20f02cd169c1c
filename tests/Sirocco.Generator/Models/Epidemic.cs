namespace Sirocco.Generator;

/// <summary>A generated model as data, in days and in shares of the hosts. The recipes fill it in.</summary>
internal sealed class Epidemic
{
    public required TimeScales Times { get; set; }

    /// <summary>A factor of every rate of infection.</summary>
    public required Parameter Transmission { get; init; }

    public required double Horizon { get; init; }

    public List<Variable> Variables { get; } = [];

    public List<HostGroup> Groups { get; } = [];

    public List<Flow> Flows { get; } = [];

    public List<Brownian> Brownians { get; } = [];

    public bool IsStratonovich { get; set; }

    public Jumps? Jumps { get; set; }

    public Regimes? Regimes { get; set; }

    public List<TimedEvent> TimedEvents { get; } = [];

    public List<TriggeredEvent> TriggeredEvents { get; } = [];

    /// <summary>Where conditions on time or on a clock change. Times of events need not be listed.</summary>
    public List<Breakpoint> Breakpoints { get; } = [];

    public bool HasBirths { get; set; }

    public bool IsFatal { get; set; }

    public bool HasImports { get; set; }

    /// <summary>Whether the disease-free population depends on the course of the epidemic before it.</summary>
    public bool RemembersOutbreaks { get; set; }

    /// <summary>Whether noise can multiply hosts who are infected again and again, so rare paths carry means.</summary>
    public bool MayHaveHeavyTails { get; set; }

    public bool IsNoisy => Brownians.Count > 0 || Jumps is not null || Regimes is not null;

    public IEnumerable<Variable> Infected => Variables.Where(variable => variable.Strain is not null);

    /// <summary>The hosts who can infect. Claims are about their sum, the prevalence.</summary>
    public IEnumerable<Variable> Infectious => Groups.SelectMany(group => group.Infectious);

    public int Strains => Groups[0].Infectious.Count;

    public Variable Declare(string name, Role role, double initial, int? strain = null)
    {
        Variables.Add(new Variable(name, Variables.Count, role, initial, strain));
        return Variables[^1];
    }

    /// <summary>Declares the rate of a process that takes this many days on average.</summary>
    public Parameter RateOf(string name, double days)
    {
        Times = Times.WithProcess(days);
        return new Parameter(name, 1 / days, Dimension.Rate);
    }

    public Formula Drift(Variable variable) => Flows.Aggregate((Formula)0, (sum, flow) =>
        flow.To == variable ? sum + flow.Rate : flow.From == variable ? sum - flow.Rate : sum);
}
