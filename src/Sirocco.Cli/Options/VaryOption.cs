using Sirocco.Language;

namespace Sirocco.Cli;

/// <summary>Reads <c>--vary NAME=FROM:TO:COUNT:log</c>, in which all but the name may be left out.</summary>
internal static class VaryOption
{
    /// <param name="isSample">A sample has no use for a count.</param>
    public static SweepAxis Read(Invocation call, Model model, string text, bool isSample)
    {
        var sides = text.Split('=', 2, StringSplitOptions.TrimEntries);
        var name = string.Concat(sides[0].EnumerateRunes().Select(PastedSymbols.Plain));
        var fields = sides is [_, var range] ? range.Split(':', StringSplitOptions.TrimEntries) : [];
        var isLogarithmic = fields is [.., "log"];
        fields = isLogarithmic ? fields[..^1] : fields;
        if (name.Length == 0 || name.Contains(':') || fields.Length is 1 or > 3)
        {
            throw new InputException($"--vary needs NAME=FROM:TO:COUNT, such as beta=0:1:21 or beta=0.001:1:31:log, not '{text}'.");
        }

        if (isSample && fields.Length == 3)
        {
            call.Warn($"--sample sets the number of points, so the count in --vary {text} is not used.");
        }

        var (from, to) = fields is [var first, var last, ..]
            ? (Declare.ReadNumber($"The start of --vary {name}", first), Declare.ReadNumber($"The end of --vary {name}", last))
            : DeclaredRange(model, name);
        var count = fields is [_, _, var given] ? Declare.ReadWhole($"The count of --vary {name}", given, 1, Sweeps.SweepPoints.MostPoints) : SweepAxis.DefaultCount;
        return new SweepAxis(name, from, to, (int)count) { IsLogarithmic = isLogarithmic };
    }

    private static (double From, double To) DeclaredRange(Model model, string name)
    {
        _ = model.FormulaOf(name);
        return model.Definition.Parameters.FirstOrDefault(parameter => parameter.Name == name)?.Range
            ?? throw new InputException($"{model.Name} declares no range for {name}. Give one, as in --vary {name}=0:1:21.");
    }
}
