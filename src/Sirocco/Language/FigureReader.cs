using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Language;

/// <summary>Reads <c>figure</c> statements.</summary>
internal sealed class FigureReader(Binder binder, ValueReader values, ImmutableArray<Parameter> parameters, Func<Token, bool> isScenario)
{
    private const int MostVariants = 12;

    private static readonly string[] Kinds = ["paths", "histogram", "threshold_map", "curve", "bifurcation", "sensitivity"];
    private static readonly string[] Methods = ["positive", "euler", "milstein", "ode", "exact", "tau", "langevin"];
    private static readonly string[] RunOptions = ["scenario", "method", "paths", "time", "dt"];

    private readonly SourceText source = binder.Source;
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);

    public DeclaredFigure? Read(FigureStatement statement)
    {
        if (!names.Add(statement.Name.Text))
        {
            source.Report(
                ErrorCode.Duplicate,
                statement.Name.Place,
                $"There is already a figure '{statement.Name.Text}'.",
                "Rename one of the two; their files would have one name.");
        }

        if (Array.IndexOf(Kinds, statement.Kind.Text) is not (>= 0 and var kind))
        {
            Refuse(statement.Kind.Place, $"There is no kind of figure '{statement.Kind.Text}'.", Spelling.Hint(statement.Kind.Text, Kinds));
            return null;
        }

        var failures = source.Failures;
        var figure = statement.Settings.Aggregate(ReadShown(new DeclaredFigure(statement.Name.Text, statement.Caption, (DeclaredFigureKind)kind), statement), Apply);
        var axes = figure.Kind switch { DeclaredFigureKind.ThresholdMap => 2, DeclaredFigureKind.Curve or DeclaredFigureKind.Bifurcation => 1, _ => figure.Axes.Length };
        if (source.Failures == failures && (figure.Axes.Length != axes || figure.Axes.DistinctBy(axis => axis.Parameter).Count() != axes))
        {
            Refuse(statement.Kind.Place, $"This figure needs {(axes == 1 ? "one parameter" : "different parameters, one for each axis,")} to vary.", "Name each like this: over beta in [0, 1]");
        }

        return figure;
    }

    private static string[] OptionsOf(DeclaredFigureKind kind) => kind switch
    {
        DeclaredFigureKind.Paths => [.. RunOptions, "curves", "panels", "samples", "band", "noise_free", "together", "log"],
        DeclaredFigureKind.Histogram => [.. RunOptions, "at"],
        DeclaredFigureKind.Curve => [.. RunOptions, "over", "over_log", "points", "log"],
        DeclaredFigureKind.Sensitivity => [.. RunOptions, "over", "over_log", "points"],
        _ => ["scenario", "over", "over_log", "points"],
    };

    private DeclaredFigure ReadShown(DeclaredFigure figure, FigureStatement statement)
    {
        var shown = statement.Shown;
        if (figure.Kind == DeclaredFigureKind.ThresholdMap)
        {
            return shown.Aggregate(figure, (sofar, axis) => AddAxis(sofar, new Setting(statement.Kind, false, null, axis)));
        }

        if (figure.Kind is DeclaredFigureKind.Curve or DeclaredFigureKind.Sensitivity)
        {
            return figure with { Measures = shown.IsEmpty ? ["invasion"] : [.. shown.Select(each => source.Quote(each.Place))] };
        }

        return figure with
        {
            Outputs = shown.IsEmpty
                ? [.. binder.Scope.All.Where(each => each.IsState).Select(each => new NamedValue(each.Name, Symbol.State(each.Name)))]
                : [.. shown.Select(each => new NamedValue(each is NameSyntax name ? name.Name.Text : source.Quote(each.Place), binder.Bind(each, Use.Path)))],
        };
    }

    private DeclaredFigure Apply(DeclaredFigure figure, Setting setting)
    {
        var name = setting.Name.Text;
        var options = OptionsOf(figure.Kind);
        if (setting is { IsOverride: true, Value: { } assigned } && !(options.Contains(name) && binder.Scope[name] is null))
        {
            return values.ReadOverride(setting.Name, assigned) is { } change ? figure with { Overrides = figure.Overrides.Add(change) } : figure;
        }

        if (!options.Contains(name))
        {
            Refuse(setting.Name.Place, $"This kind of figure has no setting '{name}'.", Spelling.Hint(name, options));
            return figure;
        }

        return (name, setting.Subject, setting.Value) switch
        {
            ("band", _, null) => figure with { HasBand = true },
            ("noise_free", _, null) => figure with { HasNoiseFree = true },
            ("together", _, null) => figure with { IsTogether = true },
            ("log", _, null) => figure with { IsLogarithmic = true },
            ("scenario", null, NameSyntax scenario) => isScenario(scenario.Name) ? figure with { Scenario = scenario.Name.Text } : figure,
            ("method", null, NameSyntax method) when Methods.Contains(method.Name.Text) => figure with { Method = method.Name.Text },
            ("time", null, { } time) => figure with { Horizon = binder.BindPositive(time, Use.Setting, "The horizon") },
            ("dt", null, { } step) => figure with { Step = Positive(step) },
            ("paths", null, { } paths) => figure with { Paths = Count(paths, 1, 10_000_000) },
            ("samples", null, { } samples) => figure with { Samples = Count(samples, 0, 100) },
            ("points", null, { } points) => figure with { Points = Count(points, 2, figure.Kind == DeclaredFigureKind.ThresholdMap ? 1000 : 100_000) },
            ("at", null, { } times) when Items(times).Length <= 2 => figure with { Times = [.. Items(times).Select(Positive).Distinct().Order()] },
            ("curves", { } subject, { } list) when Items(list).Length <= MostVariants => figure with { Curves = Variants(subject, list) },
            ("panels", { } subject, { } list) when Items(list).Length <= MostVariants => figure with { Panels = Variants(subject, list) },
            ("over" or "over_log", _, not null) => AddAxis(figure, setting),
            _ => Malformed(figure, setting.Name),
        };
    }

    private DeclaredFigure Malformed(DeclaredFigure figure, Token option)
    {
        Refuse(option.Place, $"'{option.Text}' is not followed by what it needs.", option.Text switch
        {
            "method" => $"Choose from: {string.Join(", ", Methods)}.",
            "scenario" => "Write it like this: scenario fig1",
            "at" => "Give one time or two: at [400, 500]",
            "curves" or "panels" => $"Give up to {MostVariants} values or scenarios: {option.Text} beta = [1, 2] or {option.Text} scenario = [low, high]",
            "over" or "over_log" or "threshold_map" => "Name a parameter like this: over beta in [0, 1]",
            "band" or "noise_free" or "together" or "log" => "It stands alone, between commas.",
            _ => $"Give it a number: {option.Text} 10",
        });
        return figure;
    }

    private DeclaredFigure AddAxis(DeclaredFigure figure, Setting setting)
    {
        if ((setting.Subject ?? (setting.Value as NameSyntax)?.Name) is not { } name)
        {
            return Malformed(figure, setting.Name);
        }

        if (binder.Scope.Find(source, name, "a parameter", each => each.Kind == NameKind.Parameter) is not { } parameter)
        {
            return figure;
        }

        var isLogarithmic = setting.Name.Text == "over_log";
        var range = setting.Subject is null ? parameters[parameter.Index].Range : binder.BindRange(setting.Value!);
        if ((range is null && setting.Subject is null) || (isLogarithmic && range?.Low <= 0))
        {
            Refuse(name.Place, $"{name.Text} has no {(isLogarithmic ? "positive " : "")}range to vary over.", $"Give it one: {(isLogarithmic ? "over_log" : "over")} {name.Text} in [0.1, 1]");
        }

        return range is var (low, high) ? figure with { Axes = figure.Axes.Add(new FigureAxis(name.Text, low, high, isLogarithmic)) } : figure;
    }

    private ImmutableArray<FigureVariant> Variants(Token subject, Syntax list)
    {
        source.RefuseDecimalComma(Items(list));
        return [.. Items(list).Select(item => Variant(subject, item)).OfType<FigureVariant>()];
    }

    private FigureVariant? Variant(Token subject, Syntax item)
    {
        var text = source.Quote(item.Place);
        return subject.Text == "scenario"
            ? isScenario((item as NameSyntax)?.Name ?? new Token(TokenKind.Text, text, item.Place)) ? new FigureVariant(text, text, null) : null
            : values.ReadOverride(subject, item) is { } change ? new FigureVariant($"{subject.Text} = {text}", null, change) : null;
    }

    private static ImmutableArray<Syntax> Items(Syntax list) => list is BracketSyntax bracket ? bracket.Items : [list];

    private double Positive(Syntax syntax)
    {
        var number = binder.BindNumber(syntax) ?? 1;
        if (number <= 0)
        {
            source.Report(ErrorCode.BadValue, syntax.Place, $"This cannot be {TextPrinter.Rounded(number)}.", "Give a value above 0.");
        }

        return number;
    }

    private int Count(Syntax syntax, int least, int most)
    {
        var number = binder.BindNumber(syntax) ?? least;
        if (!double.IsInteger(number) || number < least || number > most)
        {
            source.Report(ErrorCode.BadValue, syntax.Place, $"This cannot be {TextPrinter.Rounded(number)}.", $"Give a whole number from {least} to {most}.");
        }

        return (int)number;
    }

    private void Refuse(Place place, string message, string fix) => source.Report(ErrorCode.BadFigure, place, message, fix);
}
