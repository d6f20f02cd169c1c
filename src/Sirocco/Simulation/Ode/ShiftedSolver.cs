using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sirocco.Simulation.Ode;

/// <summary>
/// Solves (shift - J) x = b by elimination that keeps to the diagonal wherever it can. A library's partial pivoting
/// would mix the rounding error of a large compartment into one of 1e-200, or into one that must stay empty.
/// </summary>
internal sealed class ShiftedSolver<T>(int size, Func<T, double> magnitude)
    where T : struct, INumberBase<T>
{
    private const double SmallestPivot = 1e-4;

    private readonly T[][] rows = [.. Enumerable.Range(0, size).Select(_ => new T[size])];
    private readonly int[] swaps = new int[size];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(T shift, double[,] jacobian)
    {
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
            {
                rows[i][j] = (i == j ? shift : T.Zero) - T.CreateTruncating(jacobian[i, j]);
            }
        }

        for (var k = 0; k < size; k++)
        {
            swaps[k] = magnitude(rows[k][k]) >= SmallestPivot * magnitude(shift) ? k : LargestIn(k);
            (rows[k], rows[swaps[k]]) = (rows[swaps[k]], rows[k]);
            var pivotRow = rows[k];
            pivotRow[k] = T.One / pivotRow[k];
            for (var i = k + 1; i < size; i++)
            {
                var row = rows[i];
                var factor = row[k] *= pivotRow[k];
                for (var j = T.IsZero(factor) ? size : k + 1; j < row.Length; j++)
                {
                    row[j] -= factor * pivotRow[j];
                }
            }
        }
    }

    /// <summary>Replaces b with x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(T[] values)
    {
        for (var i = 0; i < size; i++)
        {
            (values[i], values[swaps[i]]) = (values[swaps[i]], values[i]);
            values[i] -= Dot(rows[i], values, 0, i);
        }

        for (var i = size - 1; i >= 0; i--)
        {
            values[i] = (values[i] - Dot(rows[i], values, i + 1, size)) * rows[i][i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot(T[] row, T[] values, int from, int to)
    {
        var total = T.Zero;
        for (var j = from; j < to; j++)
        {
            total += row[j] * values[j];
        }

        return total;
    }

    private int LargestIn(int column)
    {
        var best = column;
        for (var i = column + 1; i < size; i++)
        {
            best = magnitude(rows[i][column]) > magnitude(rows[best][column]) ? i : best;
        }

        return best;
    }
}
