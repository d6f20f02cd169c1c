using System.Text.Json.Nodes;

namespace Sirocco.Generator;

/// <summary>The law that <c>stationary</c> finds agrees with the reference and with <c>analyze</c>.</summary>
internal sealed class StationaryCheck : ICheck
{
    /// <summary>The command is dear, so only this share of the noisy models meets it.</summary>
    private const double ShareOfModels = 0.4;

    private const string Paths = "32";

    /// <summary>A mean share of the hosts that is zero for all purposes.</summary>
    private const double Nobody = 1e-12;

    public IEnumerable<Finding> Examine(Trial trial)
    {
        if (!trial.Model.IsNoisy || !trial.Chance(Purpose.Stationary).Happens(ShareOfModels))
        {
            return [];
        }

        return trial.File.Ask("stationary", "--paths", Paths)?["states"] is { } states
            ? [.. OfFate(trial, states), .. OfMeans(trial, states)]
            : [];
    }

    private static IEnumerable<Finding> OfFate(Trial trial, JsonNode states)
    {
        if (FateIn(trial, states) is not { } fate)
        {
            yield break;
        }

        if (trial.Reference.IsSure && fate != trial.Reference.Fate)
        {
            yield return Finding.Contradiction(
                "stationary-fate", $"stationary says {fate}, the reference {trial.Reference.Fate}");
        }

        if (trial.File.Analysis is { Fate: { } analysed } analysis && analysed != fate)
        {
            yield return Finding.Contradiction(
                "stationary-against-analyze", $"stationary says {fate}, analyze {analysis}");
        }
    }

    private static IEnumerable<Finding> OfMeans(Trial trial, JsonNode states)
    {
        if (trial.Reference.Fate != Fate.Persists)
        {
            yield break;
        }

        foreach (var variable in trial.Model.Variables.Where(variable => variable.IsCompartment))
        {
            var state = states[variable.Name];
            var expected = trial.Reference.Mean([variable]).WithMoreBias(Nobody);
            var error = Share(trial, state?["se"]) ?? 0;
            if (Share(trial, state?["mean"]) is { } mean && !expected.Admits(mean, error))
            {
                yield return Finding.Contradiction(
                    "stationary-mean",
                    $"{variable.Name} has the mean share {mean:g6} (se {error:g2}), in the reference {expected}");
            }
        }
    }

    private static Fate? FateIn(Trial trial, JsonNode states)
    {
        var peopled = trial.Model.Groups.Where(group => group.Share > 0).SelectMany(group => group.Infectious);
        var infectious = peopled.Select(variable => states[variable.Name]).ToList();
        if (infectious.All(state => (string?)state?["status"] == "dies-out"))
        {
            return Fate.DiesOut;
        }

        return infectious.Any(state => Share(trial, state?["mean"]) > Nobody) ? Fate.Persists : null;
    }

    private static double? Share(Trial trial, JsonNode? count) =>
        (double?)count * trial.File.Units.FromFile(1, Dimension.Count);
}
