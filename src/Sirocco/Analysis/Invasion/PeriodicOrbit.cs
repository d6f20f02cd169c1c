namespace Sirocco.Analysis;

/// <summary>Finds the attracting fixed point of a period map.</summary>
internal static class PeriodicOrbit
{
    private const int PlainPeriods = 6;
    private const int MostIterations = 80;

    /// <summary>
    /// Iterates the map, then speeds up with Broyden's method, whose steps are combinations of the map's own and so keep
    /// conserved totals.
    /// </summary>
    /// <param name="advance">Moves a state on by one period in place; false when it cannot.</param>
    public static bool Settle(double[] state, double[] scales, Func<double[], bool> advance)
    {
        var size = state.Length;
        var inverse = Dense.Identity(size);
        double[,]? lastMove = null, lastResidual = null;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var next = (double[])state.Clone();
            if (!advance(next))
            {
                return false;
            }

            var residual = Dense.Build(size, 1, (i, _) => (next[i] - state[i]) / scales[i]);
            if (iteration > PlainPeriods && lastMove is not null && lastResidual is not null)
            {
                var (predicted, along) = (inverse.Times(lastResidual.Plus(residual, -1)), lastMove.Transposed());
                inverse = along.Times(predicted)[0, 0] is not 0 and var overlap ? inverse.Plus(lastMove.Plus(predicted, -1).Times(along.Times(inverse)), 1 / overlap) : inverse;
            }

            var move = inverse.Times(residual);
            (lastMove, lastResidual) = (move, residual);
            var level = state.Select((value, i) => Math.Abs(value) / scales[i]).Max() + 1e-6;
            if (residual.Largest() <= 1e-14 * level || (iteration > PlainPeriods && (move.Largest() <= 1e-10 * level || residual.Largest() <= 3e-13 * level)))
            {
                return Attracts(state, next, scales, advance);
            }

            for (var i = 0; i < size; i++)
            {
                state[i] += move[i, 0] * scales[i];
            }
        }

        return false;
    }

    private static bool Attracts(double[] state, double[] image, double[] scales, Func<double[], bool> advance)
    {
        var columns = state.Select((value, j) =>
        {
            var (moved, nudge) = ((double[])state.Clone(), 1e-5 * (Math.Abs(value) + (1e-3 * scales[j])));
            moved[j] += nudge;
            return advance(moved) ? moved.Select((each, i) => (each - image[i]) / nudge).ToArray() : null;
        }).ToList();
        return columns.TrueForAll(column => column is not null) && Dense.Build(state.Length, state.Length, (i, j) => columns[j]![i]).Radius() < 1 + 1e-5;
    }
}
