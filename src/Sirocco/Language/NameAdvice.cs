using Sirocco.Models;

namespace Sirocco.Language;

/// <summary>Guesses what an undeclared name in an expression was meant to be.</summary>
internal static class NameAdvice
{
    public static string ForValue(string name, Scope scope, IEnumerable<string> locals)
    {
        string[] values = [.. locals, .. scope.All.Where(each => !each.IsNoise).Select(each => each.Name), "t", "pi"];
        return name is "inf" or "Inf" or "infinity" ? "There is no infinite value; use a large number."
            : name == "e" ? "Write exp(x) for e^x, or declare e."
            : Vocabulary.Functions.Contains(name) ? $"Give the function its argument in round brackets: {name}(x)."
            : name is "r0" or "invasion_rate" ? $"Write {name}() with its brackets."
            : name is ['d', _, ..] && scope[name[1..]] is { IsState: true } && scope["d"] is null ? "A state's differential belongs on the left side only; write out its terms here."
            : AsProduct(name, scope, values) is { } product ? $"Multiplication needs its sign: did you mean {product}?"
            : name is ['d', _, ..] && (char.IsUpper(name[1]) || name.Length == 2) ? $"If it is a noise, declare it: brownian {name[1..]}"
            : Spelling.Nearest(name, values) is { } nearest ? $"Did you mean '{nearest}'?"
            : $"Declare it, for example with: param {name} = 1";
    }

    public static string ForFunction(string name, Scope scope) =>
        Spelling.Nearest(name, [.. Vocabulary.Functions, .. Vocabulary.Queries, .. scope.OfKind(NameKind.Function).Select(each => each.Name)]) is { } nearest
            ? $"Did you mean '{nearest}'?"
        : name == "pow" ? "Write a power as x^y."
        : name is ['d', _, ..] && char.IsUpper(name[1]) ? $"If it is a noise, declare it: brownian {name[1..]}"
        : AsProduct(name, scope, [.. scope.All.Select(each => each.Name)]) is { } product ? $"Multiplication needs its sign: did you mean {product}?"
        : $"Define it with: let {name}(x) = ...";

    // Splits the name into as few declared names as possible; the last may be a differential.
    private static string? AsProduct(string name, Scope scope, string[] values)
    {
        var known = values.ToHashSet();
        var best = new List<string>?[name.Length + 1];
        best[0] = [];
        for (var end = 1; end <= name.Length; end++)
        {
            for (var start = 0; start < end; start++)
            {
                var part = name[start..end];
                var fits = known.Contains(part) || (end == name.Length && scope.DriverOf(part) is not null);
                if (fits && best[start] is { } before && (best[end] is not { } rival || before.Count + 1 < rival.Count))
                {
                    best[end] = [.. before, part];
                }
            }
        }

        // A trailing t is more often a slip of the finger than a factor.
        return best[^1] is not { Count: > 1 } parts || parts[^1] == "t" && parts.Count == 2 && parts[0].Length > 2 ? null
            : scope.DriverOf(parts[^1]) is null ? string.Join('*', parts)
            : $"{string.Join('*', parts[..^1])} {parts[^1]}";
    }
}
