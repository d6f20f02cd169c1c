using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Sweeps;

/// <summary>Chooses a threshold map for a model that declares none.</summary>
internal static class MapAxes
{
    // Without a declared range, a parameter goes from near nothing to this multiple of its value.
    private const double Reach = 2.5;

    /// <returns>A parameter that carries the invasion rate through zero, and the noise or other parameter that moves it most; null if there is no such pair or no exact rate.</returns>
    public static (FigureAxis X, FigureAxis Y)? Choose(Model model)
    {
        if (!double.IsFinite(PointAnalysis.ExactInvasion(model)))
        {
            return null;
        }

        var drift = model.Dynamics.WithoutNoise().Expressions.Nodes().ToHashSet();
        var effects = (
            from parameter in model.Definition.Parameters
            where model.FormulaOf(parameter.Name) is Constant
            let isNoise = !drift.Contains(parameter.Symbol)
            let value = model[parameter.Name]
            let range = parameter.Range ?? (isNoise ? 0 : value / 20, Reach * value)
            where range.Low < range.High
            let low = PointAnalysis.ExactInvasion(model.With(parameter.Name, range.Low))
            let high = PointAnalysis.ExactInvasion(model.With(parameter.Name, range.High))
            where Math.Abs(high - low) is > 1e-12 and <= double.MaxValue
            orderby parameter.Range is null, Math.Abs(high - low) descending
            select new Effect(new FigureAxis(parameter.Name, range.Low, range.High, false), isNoise, low * high < 0, high > low)).ToList();

        // By custom the contact rate is a beta, and goes along the bottom.
        var x = effects.Where(effect => !effect.IsNoise).OrderBy(effect => (!effect.Crosses, !effect.Rises, TypesetName.Of(effect.Axis.Parameter).Stem != "β")).FirstOrDefault();
        var y = effects.Where(effect => effect != x).OrderBy(effect => (!effect.IsNoise, effect.Rises)).FirstOrDefault();
        return x is null || y is null ? null : (x.Axis, y.Axis);
    }

    private sealed record Effect(FigureAxis Axis, bool IsNoise, bool Crosses, bool Rises);
}
