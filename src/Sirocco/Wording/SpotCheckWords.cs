namespace Sirocco.Wording;

/// <summary>Says where the sign of a swept invasion rate is not the fate of the disease.</summary>
internal static class SpotCheckWords
{
    public static IEnumerable<string> Warnings(Sweep sweep)
    {
        if (sweep.SpotChecks.FindAll(check => check.IsAtOdds) is [var first, ..] all)
        {
            var place = sweep.Plan.Points.Describe(first.Point);
            yield return $"The invasion rate does not tell the fate of the disease at {all.Count} of the "
                + $"{sweep.SpotChecks.Count} points that were checked. At {place}: {first.Finding.Headline} "
                + $"{first.Finding.Reason}";
        }
    }
}
