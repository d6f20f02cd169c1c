namespace Sirocco.Models;

/// <summary>Finds the name that a mistyped one was meant to be.</summary>
internal static class Spelling
{
    /// <returns>The nearest candidate, or null when none is near enough to be a likely slip.</returns>
    public static string? Nearest(string typed, IEnumerable<string> candidates)
    {
        var allowed = typed.Length <= 2 ? 0 : typed.Length <= 5 ? 1 : 2;
        return candidates
            .Where(name => Math.Abs(name.Length - typed.Length) <= allowed)
            .Select(name => (Name: name, Distance: Distance(typed.ToUpperInvariant(), name.ToUpperInvariant())))
            .Where(match => match.Distance <= allowed)
            .OrderBy(match => match.Distance)
            .Select(match => match.Name)
            .FirstOrDefault();
    }

    /// <summary>A sentence that offers the nearest candidate, or else lists the first few.</summary>
    public static string Hint(string typed, IReadOnlyCollection<string> candidates)
    {
        const int MostListed = 30;
        return Nearest(typed, candidates) is { } nearest ? $"Did you mean '{nearest}'?"
            : candidates.Count == 0 ? "There are none to choose from."
            : $"Choose from: {string.Join(", ", candidates.Take(MostListed))}{(candidates.Count > MostListed ? ", ..." : ".")}";
    }

    // Edit distance in which swapping two neighbours is one edit.
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
