namespace Sirocco.Generator;

internal enum Structure { OneGroup, Relapse, HostVector, Reservoir, TwoStrains, TwoGroups, EmptyGroup }

internal enum Immunity { None, Lifelong, Waning }

internal enum Incidence { MassAction, Frequency, Saturated, BeddingtonDeAngelis, Media, Quadratic, Reinforced }

internal enum Demography { Closed, Fatal, Balanced, Recruitment, Logistic }

internal enum Vaccination { None, AtBirth, Continuous, Pulses, Campaign }

internal enum Noise { Proportional, Perturbed, OrnsteinUhlenbeck, LogNormal, Superlinear, Jumps, Regimes }

internal enum Calendar { None, Seasons, Weekends, WeekendsAndSeasons, SchoolTerms, Clock }

internal enum Lockdown { None, Window, Permanent, Fading, AtEvents, Ramp, WhenLifted, WhenImposed, WhenBoth }

internal enum Delay { None, Discrete, Distributed }

internal enum Start { FewCases, ManyCases, MostlyImmune }

/// <summary>What kind of model a seed makes. The recipes choose the numbers.</summary>
internal sealed record Traits
{
    public Structure Structure { get; init; }

    public Immunity Immunity { get; init; }

    public bool HasLatency { get; init; }

    public Incidence Incidence { get; init; }

    public Demography Demography { get; init; }

    /// <summary>An infection of days in hosts who live 70 years: stiff, and with deep troughs.</summary>
    public bool IsLikeMeasles { get; init; }

    public Vaccination Vaccination { get; init; }

    public IReadOnlyList<Noise> Noises { get; init; } = [];

    public Calendar Calendar { get; init; }

    public Lockdown Lockdown { get; init; }

    public Delay Delay { get; init; }

    public bool HasImports { get; init; }

    public Start Start { get; init; }

    public bool HasBirths => Demography is not (Demography.Closed or Demography.Fatal);

    /// <summary>Whether the number of hosts returns to its level after a shock.</summary>
    public bool IsRegulated => Demography is Demography.Recruitment or Demography.Logistic;

    public bool HasTwoGroups => Structure is Structure.TwoGroups or Structure.EmptyGroup;

    /// <summary>Whether infection passes through something that can outlast the infectious hosts.</summary>
    public bool IsIndirect => Structure is Structure.HostVector or Structure.Reservoir || Delay != Delay.None;

    /// <summary>Draws until the traits fit together.</summary>
    public static Traits Draw(Chance chance)
    {
        while (true)
        {
            var traits = DrawFreely(chance);
            if (traits.FitTogether())
            {
                return traits.WithNoise(chance);
            }
        }
    }

    public override string ToString()
    {
        var ending = Immunity switch { Immunity.None => "S", Immunity.Waning => "RS", _ => "R" };
        string[] words =
        [
            (HasLatency ? "SEI" : "SI") + ending,
            $"{Structure}",
            $"{Incidence}",
            IsLikeMeasles ? $"{Demography} (70 years)" : $"{Demography}",
            Vaccination == Vaccination.None ? "" : $"vaccination {Vaccination}",
            Noises.Count == 0 ? "" : $"noise {string.Join('+', Noises)}",
            Calendar == Calendar.None ? "" : $"{Calendar}",
            Lockdown == Lockdown.None ? "" : $"lockdown {Lockdown}",
            Delay == Delay.None ? "" : $"delay {Delay}",
            HasImports ? "imports" : "",
            $"{Start}",
        ];
        return string.Join(", ", words.Where(word => word != ""));
    }

    private static Traits DrawFreely(Chance chance) => new()
    {
        Structure = chance.FirstOrOther<Structure>(0.5),
        Immunity = chance.FirstOrOther<Immunity>(0.35),
        HasLatency = chance.Happens(0.25),
        Incidence = chance.Happens(0.25) ? Incidence.Frequency : chance.FirstOrOther<Incidence>(0.3),
        Demography = chance.Happens(0.25) ? Demography.Recruitment : chance.FirstOrOther<Demography>(0.4),
        IsLikeMeasles = chance.Happens(0.3),
        Vaccination = chance.FirstOrOther<Vaccination>(0.65),
        Calendar = chance.FirstOrOther<Calendar>(0.72),
        Lockdown = chance.FirstOrOther<Lockdown>(0.65),
        Delay = chance.FirstOrOther<Delay>(0.75),
        HasImports = chance.Happens(0.06),
        Start = chance.FirstOrOther<Start>(0.45),
    };

    private bool FitTogether()
    {
        bool[] conflicts =
        [
            Structure == Structure.Relapse && Immunity != Immunity.Lifelong,
            Start == Start.MostlyImmune && Immunity == Immunity.None,
            Vaccination == Vaccination.AtBirth && !HasBirths,
            IsLikeMeasles && (!HasBirths || Immunity == Immunity.None || Demography == Demography.Logistic),
            Delay != Delay.None && (Structure != Structure.OneGroup || HasLatency || IsLikeMeasles),
            HasImports && !HasBirths && (Immunity == Immunity.Lifelong || Demography == Demography.Fatal),
            HasImports && !HasBirths && Vaccination != Vaccination.None,

            // These would divide by a population that vanishes.
            HasTwoGroups && Demography is Demography.Fatal or Demography.Logistic,
            IsIndirect && Incidence == Incidence.Frequency && Demography is Demography.Fatal or Demography.Logistic,
        ];
        return !conflicts.Contains(true);
    }

    private Traits WithNoise(Chance chance)
    {
        var count = chance.OneOf(0, 0, 0, 0, 1, 1, 1, 1, 1, 2);
        Noise[] weighted = [.. Enum.GetValues<Noise>(), Noise.Proportional, Noise.Proportional, Noise.Perturbed];
        return this with { Noises = [.. chance.Shuffled(weighted.Where(Allows)).Distinct().Take(count).Order()] };
    }

    /// <summary>Noise must vanish where a compartment is empty, and not move a total that nothing restores.</summary>
    private bool Allows(Noise noise) => noise switch
    {
        Noise.Proportional => IsRegulated,
        Noise.Superlinear => Demography == Demography.Recruitment,
        Noise.Perturbed => !HasLatency && !IsIndirect && !HasTwoGroups,
        _ => true,
    };
}
