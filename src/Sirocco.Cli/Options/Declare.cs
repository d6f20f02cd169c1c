using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Sirocco.Cli;

/// <summary>Adds options to a command. Numbers are read strictly: the parser's own reading takes 0,5 for 5.</summary>
internal static class Declare
{
    public static Option<bool> Flag(this Command command, string name, string description) =>
        command.With(new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    public static Option<string?> Text(this Command command, string name, string placeholder, string description) =>
        command.With(new Option<string?>(name) { Description = description, HelpName = placeholder, CustomParser = result => Value(result) });

    /// <summary>An option that may be repeated.</summary>
    public static Option<string[]> Texts(this Command command, string name, string placeholder, string description) =>
        command.With(new Option<string[]>(name) { Description = description, HelpName = placeholder });

    /// <summary>A finite number.</summary>
    public static Option<double?> Number(this Command command, string name, string placeholder, string description) =>
        command.With(new Option<double?>(name)
        {
            Description = description,
            HelpName = placeholder,
            CustomParser = result => Parsed(result, text => ReadNumber(name, text)),
        });

    /// <summary>A whole number within bounds, which may be written as 1e6.</summary>
    public static Option<long?> Whole(this Command command, string name, string placeholder, string description, long least = 1, long most = long.MaxValue) =>
        command.With(new Option<long?>(name)
        {
            Description = description,
            HelpName = placeholder,
            CustomParser = result => Parsed(result, text => ReadWhole(name, text, least, most)),
        });

    /// <param name="what">Names the number in a message.</param>
    /// <exception cref="InputException">The text is not a finite number.</exception>
    public static double ReadNumber(string what, string text) =>
        double.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw new InputException($"{what} needs a finite number, not '{text}'.{(text.Contains(',') ? " Write a decimal point, not a comma, and no thousands separator." : "")}");

    /// <inheritdoc cref="ReadNumber"/>
    public static long ReadWhole(string what, string text, long least, long most) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && decimal.IsInteger(value) && value >= least && value <= most
            && !IsGrouped(text)
            ? (long)value
            : throw new InputException($"{what} needs a whole number {(most == long.MaxValue ? $"of at least {least}" : $"from {least} to {most}")}, without separators, not '{text}'.");

    // "10.000" is ten thousand to half of the world.
    private static bool IsGrouped(string text) => text.EndsWith(".000", StringComparison.Ordinal);

    private static Option<T> With<T>(this Command command, Option<T> option)
    {
        command.Add(option);
        return option;
    }

    private static string? Value(ArgumentResult result)
    {
        if (result.Tokens is [{ Value: ['-', '-', ..] and var next }] && result.Parent is OptionResult parent)
        {
            result.AddError($"{parent.Option.Name} needs a value, but '{next}' follows it.");
            return null;
        }

        return result.Tokens[0].Value;
    }

    private static T? Parsed<T>(ArgumentResult result, Func<string, T> read)
        where T : struct
    {
        try
        {
            return Value(result) is { } text ? read(text) : null;
        }
        catch (InputException error)
        {
            result.AddError(error.Message);
            return null;
        }
    }
}
