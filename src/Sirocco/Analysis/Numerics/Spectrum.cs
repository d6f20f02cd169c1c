using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Sirocco.Analysis;

/// <summary>Eigenvalues of real matrices.</summary>
internal static class Spectrum
{
    /// <summary>
    /// All of them, rightmost first. Irreducible blocks are solved apart, so repeated rates in a chain stay exact.
    /// </summary>
    /// <exception cref="ComputationException">An entry is not finite.</exception>
    public static List<Complex> Eigenvalues(this double[,] matrix)
    {
        if (!double.IsFinite(matrix.Largest()))
        {
            throw new ComputationException("The equations have no finite derivative at this state.");
        }

        var values = new List<Complex>(matrix.Rows());
        if (matrix.Rows() <= 2)
        {
            AddEigenvalues(matrix, values);
        }
        else
        {
            int[] indices = [.. Enumerable.Range(0, matrix.Rows())];
            foreach (var block in Graph.StrongComponents(indices, (i, j) => matrix[i, j] != 0))
            {
                AddEigenvalues(matrix.Part(block), values);
            }
        }

        values.Sort(RightmostFirst);
        return values;
    }

    /// <summary>The largest real part; minus infinity for an empty matrix.</summary>
    public static double Abscissa(this double[,] matrix) =>
        matrix.Eigenvalues() is [var first, ..] ? first.Real : double.NegativeInfinity;

    /// <summary>The largest modulus.</summary>
    public static double Radius(this double[,] matrix) =>
        matrix.Eigenvalues().Aggregate(0.0, (radius, value) => Math.Max(radius, value.Magnitude));

    public static int RightmostFirst(Complex a, Complex b) =>
        a.Real != b.Real ? b.Real.CompareTo(a.Real) : b.Imaginary.CompareTo(a.Imaginary);

    private static void AddEigenvalues(double[,] matrix, List<Complex> values)
    {
        switch (matrix.Rows())
        {
            case 1:
                values.Add(matrix[0, 0]);
                break;
            case 2:
                AddPair(matrix[0, 0], matrix[1, 1], matrix[0, 1] * matrix[1, 0], values);
                break;
            case > 2:
                AddByIteration(matrix, values);
                break;
        }
    }

    private static void AddPair(double a, double d, double coupling, List<Complex> values)
    {
        if (coupling == 0)
        {
            values.AddRange(a, d);
            return;
        }

        var middle = (a + d) / 2;
        var discriminant = ((a - d) * (a - d) / 4) + coupling;
        var root = Math.Sqrt(Math.Abs(discriminant));
        if (discriminant < 0)
        {
            values.AddRange(new Complex(middle, root), new Complex(middle, -root));
            return;
        }

        // The smaller comes from the determinant, since a difference would cancel.
        var larger = middle + Math.CopySign(root, middle);
        var smaller = larger == 0 ? 0 : ((a * d) - coupling) / larger;
        values.AddRange(larger, smaller);
    }

    private static void AddByIteration(double[,] matrix, List<Complex> values)
    {
        try
        {
            var balanced = Matrix<double>.Build.DenseOfArray(Balanced(matrix));
            values.AddRange(balanced.Evd(Symmetricity.Asymmetric).EigenValues);
        }
        catch (NonConvergenceException failure)
        {
            throw new ComputationException("The eigenvalues did not converge.", failure);
        }
    }

    // Cells and virions differ by many orders of magnitude; a diagonal similarity evens out rows and columns.
    private static double[,] Balanced(double[,] original)
    {
        const int MostPasses = 20;
        var matrix = (double[,])original.Clone();
        var changed = true;
        for (var pass = 0; changed && pass < MostPasses; pass++)
        {
            changed = false;
            for (var i = 0; i < matrix.Rows(); i++)
            {
                changed |= Balance(matrix, i);
            }
        }

        return matrix;
    }

    /// <returns>False when this row and its column were even already.</returns>
    private static bool Balance(double[,] matrix, int i)
    {
        var row = 0.0;
        var column = 0.0;
        for (var j = 0; j < matrix.Rows(); j++)
        {
            if (j != i)
            {
                row += Math.Abs(matrix[i, j]);
                column += Math.Abs(matrix[j, i]);
            }
        }

        var shift = (Math.ILogB(row) - Math.ILogB(column)) / 2;
        if (shift == 0)
        {
            return false;
        }

        for (var j = 0; j < matrix.Rows(); j++)
        {
            matrix[i, j] = Math.ScaleB(matrix[i, j], -shift);
            matrix[j, i] = Math.ScaleB(matrix[j, i], shift);
        }

        return true;
    }
}
