namespace Sirocco.Generator;

/// <summary>What happens from a model's own start, or why the reference cannot tell.</summary>
internal enum Fate
{
    DiesOut,
    Persists,

    /// <summary>Paths disagree, or a small change in transmission changes the outcome.</summary>
    NearThreshold,

    /// <summary>The paths had neither settled nor clearly fallen when the run ended.</summary>
    TooSlow,

    /// <summary>The paths stay, but noise may end that long after any run.</summary>
    Metastable,
}

/// <summary>Reads the fate from the reference's paths, and is unsure wherever a longer run could differ.</summary>
internal static class FateRules
{
    /// <summary>A model is clear of its threshold if this share more or less transmission keeps its fate.</summary>
    private const double Clearance = 0.1;

    /// <summary>A mean share of the hosts below which a strain counts as absent from a block.</summary>
    private const double Absent = 1e-12;

    /// <summary>The least fall, in the logarithm, of a dying strain in each block.</summary>
    private const double LeastFall = 2;

    /// <summary>The most that the logarithm of a steady level changes from the early blocks to the late.</summary>
    private const double SteadyWithoutNoise = 0.05;

    private const double SteadyWithNoise = 1;

    public static Fate Decide(Reference reference)
    {
        var fates = reference.Paths.Select(path => OfPath(reference.Dynamics, path)).Distinct().ToList();
        if (fates is not [var fate and not Fate.TooSlow])
        {
            return fates.Contains(Fate.TooSlow) ? Fate.TooSlow : Fate.NearThreshold;
        }

        if ((fate == Fate.DiesOut ? DoubtOfExtinction(reference) : DoubtOfPersistence(reference)) is { } doubt)
        {
            return doubt;
        }

        double[] factors = [1 - Clearance, 1 + Clearance];
        var isClear = factors.All(factor => OfPath(reference.Dynamics, reference.PathAt(factor)) == fate);
        return isClear ? fate : Fate.NearThreshold;
    }

    /// <summary>Whether the strain is absent, and still falling, in every block after the first.</summary>
    public static bool DiesOut(Dynamics dynamics, LongPath path, int strain) => path.Blocks.Skip(1).All(block =>
        block.Means.Total(dynamics.Strains[strain]) < Absent && block.LogChanges[strain] < -LeastFall);

    private static Fate OfPath(Dynamics dynamics, LongPath path)
    {
        if (path.Path.GaveUp)
        {
            return Fate.TooSlow;
        }

        if (path.Path.HostsDiedOut || dynamics.Strains.Index().All(strain => DiesOut(dynamics, path, strain.Index)))
        {
            return Fate.DiesOut;
        }

        var isPresent = path.Blocks.All(block => block.Means.Total(dynamics.Infectious) > Absent);
        return isPresent && IsSteady(dynamics.Infectious) && IsSteady(dynamics.Hosts) ? Fate.Persists : Fate.TooSlow;

        bool IsSteady(int[] indices)
        {
            double Level(Stretch block) => block.Means.Total(indices);
            var change = path.Late(Level) / path.Early(Level);
            return Math.Abs(Math.Log(change)) < (dynamics.Model.IsNoisy ? SteadyWithNoise : SteadyWithoutNoise);
        }
    }

    /// <summary>Where births rebuild the population, a fall is only a trough if a rare infection would grow.</summary>
    private static Fate? DoubtOfExtinction(Reference reference)
    {
        if (!reference.Model.HasBirths || reference.Paths.All(path => path.Path.HostsDiedOut))
        {
            return null;
        }

        return reference.Recovery switch
        {
            { } rate when rate.Value < -rate.Margin => null,
            { } rate when rate.Value < rate.Margin => Fate.NearThreshold,
            _ => Fate.TooSlow,
        };
    }

    private static Fate? DoubtOfPersistence(Reference reference)
    {
        var model = reference.Model;
        if (model.IsFatal && !model.HasBirths)
        {
            // Deaths that nothing replaces must end it, however steady it looks.
            return Fate.TooSlow;
        }

        if (!model.IsNoisy || model.HasImports && model.TriggeredEvents.Count == 0)
        {
            return null;
        }

        if (!reference.Paths.All(path => path.Path.FiredEveryTrigger))
        {
            return Fate.Metastable;
        }

        // Sooner or later noise makes the infection rare, and then it must be able to come back.
        return model.HasImports ? null : reference.Recovery switch
        {
            null => Fate.TooSlow,
            { } rate when rate.Value > rate.Margin => null,
            { } rate when rate.Value > -rate.Margin => Fate.NearThreshold,
            _ => Fate.Metastable,
        };
    }
}
