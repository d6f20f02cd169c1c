using System.Globalization;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Claims;

/// <summary>
/// The declared ranges as a unit cube whose faces are mirrors. Rates and noise levels matter by their order of
/// magnitude, so a range of positive values is spread logarithmically, and one from zero nearly so.
/// </summary>
internal sealed class SearchSpace
{
    // A range from zero gives equal room to each of its top three decades or so.
    private const double NearZero = 1e-3;

    private readonly ImmutableArray<Parameter> free;
    private readonly ImmutableArray<NamedValue> pinned;

    public SearchSpace(Model model, Claim claim)
    {
        // No search would hit an equality, so a hypothesis such as p == 0 fixes its parameter.
        var ranged = model.Definition.Parameters.Where(parameter => parameter.Range is not null).ToList();
        pinned =
        [
            .. claim.Hypotheses.Select(each => each.Comparison).OfType<Comparison>()
                .Where(each => each.Sign == "==" && !each.Right.Contains(each.Left) && ranged.Exists(parameter => parameter.Symbol == each.Left))
                .Select(each => new NamedValue(((Symbol)each.Left).Name, each.Right)).DistinctBy(each => each.Name),
        ];
        free = [.. ranged.Where(parameter => !pinned.Any(each => each.Name == parameter.Name))];
    }

    public int Dimensions => free.Length;

    /// <summary>The point nearest to a model's values.</summary>
    public double[] PointOf(Model model) => [.. free.Select(parameter =>
    {
        var (low, high) = parameter.Range!.Value;
        var (value, shift) = (Math.Clamp(model[parameter.Name], low, high), ShiftOf(low, high));
        return low < 0 ? (value - low) / (high - low) : Math.Log((value + shift) / (low + shift)) / Math.Log((high + shift) / (low + shift));
    })];

    /// <param name="digits">The significant digits to which the values are rounded; 17 leaves them as they are.</param>
    public Model At(Model model, double[] point, int digits = 17)
    {
        var moved = pinned.Aggregate(model, (sofar, each) => sofar.With(each.Name, each.Value));
        foreach (var (parameter, coordinate) in free.Zip(point))
        {
            var (low, high) = parameter.Range!.Value;
            var (share, shift) = (Math.Abs(Math.IEEERemainder(coordinate, 2)), ShiftOf(low, high));
            var value = low < 0 ? low + (share * (high - low)) : ((low + shift) * Math.Pow((high + shift) / (low + shift), share)) - shift;
            value = digits < 17 ? double.Parse(TextPrinter.Rounded(value, digits), CultureInfo.InvariantCulture) : value;
            moved = moved.With(parameter.Name, Math.Clamp(value, low, high));
        }

        return moved;
    }

    private static double ShiftOf(double low, double high) => low > 0 ? 0 : NearZero * high;
}
