namespace Sirocco.Reporting.Figures;

/// <param name="Share">Its place along the axis, from 0 to 1.</param>
/// <param name="Label">Null for a minor tick.</param>
internal readonly record struct Tick(double Share, Label? Label);

/// <summary>Chooses round values to mark on an axis.</summary>
internal static class Ticks
{
    private const double Slack = 1e-9;

    /// <param name="most">The most ticks that may carry a label.</param>
    public static List<Tick> For(Scale scale, int most) =>
        [.. (scale.IsLog && scale.Max > 8 * scale.Min ? Logarithmic(scale, most) : Linear(scale, most)).Where(tick => tick.Share is >= -Slack and <= 1 + Slack)];

    /// <summary>The most ticks whose labels fit side by side.</summary>
    public static List<Tick> Along(Scale scale, double length, double size)
    {
        for (var most = Math.Clamp((int)(length / 22), 3, 9); ; most--)
        {
            var ticks = For(scale, most);
            var labels = ticks.Where(tick => tick.Label is not null).Select(tick => (At: tick.Share * length, Half: Typesetter.Width(tick.Label!, size) / 2)).ToList();
            if (most == 2 || labels.Zip(labels.Skip(1)).All(pair => pair.Second.At - pair.First.At >= pair.First.Half + pair.Second.Half + size))
            {
                return ticks;
            }
        }
    }

    private static IEnumerable<Tick> Linear(Scale scale, int most)
    {
        var (digit, exponent) = RoundStep(scale.Min, scale.Max, most);
        var step = digit * Math.Pow(10, exponent);
        var lead = Numbers.Scientific(Math.Max(Math.Abs(scale.Min), Math.Abs(scale.Max)), 3).Exponent;
        return Multiples(scale.Min, scale.Max, step).Select(count => new Tick(
            scale.Share(count * step),
            count == 0 ? "0"
            : lead is >= -4 and <= 5 ? Numbers.Fixed(count * step, -exponent).Replace('-', '−')
            : Label.Math($"{Numbers.Fixed(count * digit * Math.Pow(10, exponent - lead), lead - exponent)}e{lead}", keepsUnitMantissa: true)));
    }

    private static IEnumerable<Tick> Logarithmic(Scale scale, int most)
    {
        var (low, high) = (Math.Log10(scale.Min), Math.Log10(scale.Max));
        var (digit, exponent) = RoundStep(low, high, most);
        var stride = Math.Max(1, digit * Math.Pow(10, exponent));
        var isPlain = low > -3.5 && high < 4.5;
        if (stride > 1)
        {
            var minor = high - low <= 20 ? Multiples(low, high, 1).Where(power => power % stride != 0) : [];
            return [.. Multiples(low, high, stride).Select(count => Mark(1, count * stride, true)), .. minor.Select(power => Mark(1, power, false))];
        }

        var labelsBetween = high - low < 2 && 3 * (high - low) <= most;
        return Multiples(low - 1, high, 1).SelectMany(
            _ => Enumerable.Range(1, 9), (power, times) => Mark(times, power, times == 1 || (times is 2 or 5 && labelsBetween) || (times == 3 && !labelsBetween && high - low < 2)));

        Tick Mark(int times, double power, bool isLabelled) => new(
            (Math.Log10(times) + power - low) / (high - low),
            !isLabelled ? null : isPlain ? (Label)Numbers.Short(times * Math.Pow(10, power)) : Label.Math($"{times}e{(int)power}"));
    }

    /// <summary>The finest step of 1, 2 or 5 times a power of ten that marks the range at most so often, but at least twice.</summary>
    private static (int Digit, int Exponent) RoundStep(double low, double high, int most)
    {
        var finest = (int)Math.Floor(Math.Log10((high - low) / 20));
        int[] digits = [1, 2, 5];
        var steps = Enumerable.Range(finest, 3).SelectMany(_ => digits, (exponent, digit) => (digit, exponent)).Where(step => Count(step) >= 2).ToList();
        return steps.FirstOrDefault(step => Count(step) <= most, steps[^1]);

        int Count((int Digit, int Exponent) step) => Multiples(low, high, step.Digit * Math.Pow(10, step.Exponent)).Count();
    }

    private static IEnumerable<double> Multiples(double low, double high, double step)
    {
        var (first, last) = (Math.Ceiling((low / step) - Slack), Math.Floor((high / step) + Slack));
        return Enumerable.Range(0, (int)Math.Clamp(last - first + 1, 0, 1000)).Select(index => first + index);
    }
}
