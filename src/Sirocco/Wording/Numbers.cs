using System.Globalization;
using Sirocco.Symbolic;

namespace Sirocco.Wording;

/// <summary>Numbers as tables and pages show them, with a point in every locale.</summary>
internal static class Numbers
{
    /// <summary>Stands where there is no value.</summary>
    public const string Missing = "n/a";

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(double value) => TextPrinter.Number(value);

    /// <summary>Rounded to significant digits without trailing zeros: 0.25, 15.1, 123457, 3.2e-7.</summary>
    public static string Short(double value, int digits = 4)
    {
        var parts = Significant(value, digits).Split('e');
        parts[0] = parts[0].Contains('.') ? parts[0].TrimEnd('0').TrimEnd('.') : parts[0];
        return string.Join('e', parts);
    }

    /// <summary>Rounded to significant digits, with trailing zeros so that a column reads evenly: 15.10, 0.2500.</summary>
    public static string Significant(double value, int digits = 4)
    {
        if (!double.IsFinite(value) || value == 0)
        {
            return double.IsNaN(value) ? Missing : value == 0 ? "0" : value > 0 ? "∞" : "-∞";
        }

        var (mantissa, exponent) = Scientific(value, digits);
        return IsPlain(exponent) ? Fixed(value, digits - 1 - exponent) : $"{mantissa}e{Count(exponent)}";
    }

    /// <summary>A value down to the second digit of its standard error: 15.1030 ± 0.0079, (1.23 ± 0.45)e-30.</summary>
    public static string WithError(Estimate estimate, int errorDigits = 2)
    {
        const int MostDigits = 9;
        var (value, se) = estimate;
        if (!double.IsFinite(value) || !double.IsFinite(se) || se <= 0)
        {
            return Short(value, 6);
        }

        var (lead, last) = (Scientific(Math.Max(Math.Abs(value), se), errorDigits).Exponent, Scientific(se, errorDigits).Exponent + 1 - errorDigits);
        if (lead - last >= MostDigits || lead < -300)
        {
            return $"{Significant(value, MostDigits)} ± {Short(se, errorDigits)}";
        }

        var unit = Math.Pow(10, lead);
        return IsPlain(lead)
            ? $"{Fixed(value, -last)} ± {Fixed(se, -last)}"
            : $"({Fixed(value / unit, lead - last)} ± {Fixed(se / unit, lead - last)})e{Count(lead)}";
    }

    /// <summary>A whole number with its thousands set apart: 10,000.</summary>
    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A count and its noun: 1 path, 5,000 paths.</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Rounded to a number of decimals, and never "-0".</summary>
    public static string Fixed(double value, int decimals)
    {
        var text = value.ToString($"F{Math.Max(0, decimals)}", CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }

    /// <summary>A finite number's rounded mantissa and its power of ten.</summary>
    public static (string Mantissa, int Exponent) Scientific(double value, int digits)
    {
        var parts = value.ToString($"e{digits - 1}", CultureInfo.InvariantCulture).Split('e');
        return (parts[0], int.Parse(parts[1], CultureInfo.InvariantCulture));
    }

    private static bool IsPlain(int exponent) => exponent is >= -4 and <= 6;
}
