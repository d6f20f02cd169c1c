using System.Globalization;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Sweeps;

/// <summary>Reads measures as <c>--measure</c> takes them.</summary>
internal static class MeasureReader
{
    public const int MostMeasures = 64;

    private const string Origin = "--measure";

    private static readonly Dictionary<string, PathStatistic> Statistics = new()
    {
        ["mean"] = PathStatistic.Mean,
        ["sd"] = PathStatistic.Sd,
        ["median"] = PathStatistic.Median,
        ["probability"] = PathStatistic.Probability,
        ["average"] = PathStatistic.Average,
        ["growth"] = PathStatistic.Growth,
        ["peak"] = PathStatistic.Peak,
        ["peak_time"] = PathStatistic.PeakTime,
        ["extinction"] = PathStatistic.Extinction,
        ["final_size"] = PathStatistic.FinalSize,
    };

    /// <param name="lists">Each holds measures with commas between them.</param>
    public static ImmutableArray<Measure> Read(Model model, IReadOnlyList<string> lists)
    {
        List<string> names = lists.Count > 0 ? [.. lists.SelectMany(Split).Distinct()]
            : Infected(model).IsZero ? [.. model.StateNames.Take(MostMeasures).Select(state => $"mean({state})")]
            : ["r0", "invasion"];
        return names.Count is 0 or > MostMeasures
            ? throw new InputException($"{Origin} takes from 1 to the limit of {MostMeasures} measures, such as r0,invasion.")
            : [.. names.Select(name => Read(model, name))];
    }

    private static Expr Infected(Model model) => Sum.Of(model.Dynamics.States.Where(state => state.IsInfected).Select(state => (Expr)state.Symbol));

    private static IEnumerable<string> Split(string list)
    {
        var (depth, start) = (0, 0);
        for (var i = 0; i <= list.Length; i++)
        {
            depth += i == list.Length ? 0 : list[i] switch { '(' => 1, ')' => -1, _ => 0 };
            if (i == list.Length || (list[i] == ',' && depth == 0))
            {
                if (list[start..i].Trim() is { Length: > 0 } item)
                {
                    yield return item;
                }

                start = i + 1;
            }
        }
    }

    private static Measure Read(Model model, string text)
    {
        var (word, argument) = text.IndexOf('(') is > 0 and var open && text.EndsWith(')') ? (text[..open].TrimEnd(), text[(open + 1)..^1].Trim()) : (text, "");
        var isDeclared = model.ParameterNames.Concat(model.StateNames).Concat(model.Definition.Lets.Select(let => let.Name)).Contains(text);
        return word switch
        {
            "r0" or "R0" when argument == "" && (word == "r0" || !isDeclared) => WithInfected(FormulaMeasure.R0 with { Name = text }),
            "invasion" or "invasion_rate" when argument == "" => WithInfected(new InvasionMeasure(text)),
            _ when !isDeclared && Statistics.TryGetValue(word, out var statistic) => Simulated(statistic),
            "endemic" when argument != "" && IsBalanced(argument) =>
                Formula(model, text, word) with { EndemicOf = new NamedValue(argument, model.ParseExpression(argument, Origin)) },
            _ => Formula(model, text, word),
        };

        Measure Simulated(PathStatistic statistic)
        {
            if (statistic is PathStatistic.Extinction or PathStatistic.FinalSize || (argument == "" && statistic is PathStatistic.Peak or PathStatistic.PeakTime))
            {
                return WithInfected(new PathMeasure(text, statistic, Infected(model)) { IsOfInfected = true, Level = argument == "" ? null : Level(statistic, text, argument) });
            }

            if (argument == "" || !IsBalanced(argument))
            {
                throw new InputException($"Write {word} with one thing to follow and nothing after it, such as {word}({model.StateNames[^1]}{(statistic == PathStatistic.Probability ? " > 1" : "")}), not '{text}'.");
            }

            var subject = model.ParseExpression(argument, $"{Origin} {word}");
            return new PathMeasure(text, statistic, subject) { IsOfInfected = subject == Infected(model) };
        }

        Measure WithInfected(Measure measure) => Infected(model).IsZero
            ? throw new InputException($"The measure {text} needs to know which compartments of {model.Name} are infected. Add a line such as 'infected I'.")
            : measure;
    }

    private static bool IsBalanced(string text)
    {
        var depth = 0;
        return text.All(letter => (depth += letter switch { '(' => 1, ')' => -1, _ => 0 }) >= 0);
    }

    private static double Level(PathStatistic statistic, string text, string argument) =>
        statistic == PathStatistic.Extinction && double.TryParse(argument, NumberStyles.Float, CultureInfo.InvariantCulture, out var level) && level is >= 0 and <= double.MaxValue
            ? level
            : throw new InputException(statistic == PathStatistic.Extinction
                ? $"Write 'extinction', or give the level at which the infected count as gone, as in extinction(0.001), not '{text}'."
                : $"Write 'final_size' alone, not '{text}'.");

    private static FormulaMeasure Formula(Model model, string text, string word)
    {
        Expr formula;
        try
        {
            formula = model.ParseExpression(text, Origin);
        }
        catch (InputException error) when (word.All(letter => char.IsLetterOrDigit(letter) || letter == '_') && word is not ("endemic" or "disease_free"))
        {
            string[] words = ["r0", "invasion", "endemic", "disease_free", .. Statistics.Keys];
            throw new InputException($"There is no measure '{text}'. {Spelling.Hint(word, words)}{(Spelling.Nearest(word, words) is null ? $" Or give a formula of parameters:\n{error.Message}" : "")}", error);
        }

        return formula.IsFixed
            ? new FormulaMeasure(text, point => point.Evaluate(formula))
            : throw new InputException($"{text} changes along a path. Say what to measure of it: mean({text}), peak({text}), average({text}) or endemic({text}).");
    }
}
