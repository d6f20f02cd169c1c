namespace Sirocco.Analysis;

/// <summary>Finds the attracting fixed point of a period map.</summary>
internal static class PeriodicOrbit
{
    private const int PlainPeriods = 6;
    private const int MostIterations = 80;

    // Shares of the state's size. A residual at rounding ends the search at once. Once Broyden's method has begun, so
    // does a small move, or a residual at the integrator's own error.
    private const double Rounding = 1e-14;
    private const double ConvergedMove = 1e-10;
    private const double ConvergedResidual = 3e-13;

    // A state that dies out is judged against this share of its usual size.
    private const double LeastLevel = 1e-6;

    /// <summary>
    /// Iterates the map, then speeds up with Broyden's method, whose steps are combinations of the map's own and so
    /// keep conserved totals.
    /// </summary>
    /// <param name="advance">Moves a state on by one period in place; false when it cannot.</param>
    public static bool Settle(double[] state, double[] scales, Func<double[], bool> advance)
    {
        var size = state.Length;
        var inverse = Dense.Identity(size);
        double[,]? lastMove = null;
        double[,]? lastResidual = null;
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
                inverse = BroydenUpdate(inverse, lastMove, lastResidual.Plus(residual, -1));
            }

            var move = inverse.Times(residual);
            var level = state.Select((value, i) => Math.Abs(value) / scales[i]).Max() + LeastLevel;
            var isClose = move.Largest() <= ConvergedMove * level || residual.Largest() <= ConvergedResidual * level;
            if (residual.Largest() <= Rounding * level || (iteration > PlainPeriods && isClose))
            {
                return Attracts(state, next, scales, advance);
            }

            lastMove = move;
            lastResidual = residual;
            for (var i = 0; i < size; i++)
            {
                state[i] += move[i, 0] * scales[i];
            }
        }

        return false;
    }

    // The least change after which the inverse takes the last fall of the residual to the move that caused it.
    private static double[,] BroydenUpdate(double[,] inverse, double[,] move, double[,] fall)
    {
        var predicted = inverse.Times(fall);
        var along = move.Transposed();
        var overlap = along.Times(predicted)[0, 0];
        if (overlap == 0)
        {
            return inverse;
        }

        return inverse.Plus(move.Plus(predicted, -1).Times(along.Times(inverse)), 1 / overlap);
    }

    // By the Floquet multipliers: the eigenvalues of the map's Jacobian, from forward differences.
    private static bool Attracts(double[] state, double[] image, double[] scales, Func<double[], bool> advance)
    {
        // Each state moves by this share of itself, plus a share of its usual size in case it is zero.
        const double Nudge = 1e-5;
        const double ShareOfUsual = 1e-3;

        // A conserved total has the multiplier 1, which differences give only to about the nudge.
        const double LargestMultiplier = 1 + Nudge;

        var monodromy = new double[state.Length, state.Length];
        for (var j = 0; j < state.Length; j++)
        {
            var nudge = Nudge * (Math.Abs(state[j]) + (ShareOfUsual * scales[j]));
            var moved = (double[])state.Clone();
            moved[j] += nudge;
            if (!advance(moved))
            {
                return false;
            }

            for (var i = 0; i < state.Length; i++)
            {
                monodromy[i, j] = (moved[i] - image[i]) / nudge;
            }
        }

        return monodromy.Radius() < LargestMultiplier;
    }
}
