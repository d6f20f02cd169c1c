using System.Numerics;

namespace Sirocco.Simulation.Ode;

/// <summary>
/// The implicit Radau IIA method of order 5, for stiff rates, solved by simplified Newton iterations in the
/// eigenbasis of its tableau (Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.8).
/// </summary>
internal sealed class Radau(OdeField field, Step step) : Stepper
{
    private const int MostIterations = 8;
    private const double NewtonTolerance = 0.01;
    private const double Diverged = 30;

    // The cubic is checked here too: a stiff state lands on its slow curve however poorly it is interpolated.
    private const double CheckedShare = 0.85;

    private static readonly double Root6 = Math.Sqrt(6);
    private static readonly double[] Nodes = [(4 - Root6) / 10, (4 + Root6) / 10, 1];
    private static readonly double RealEigenvalue = 3 + Math.Cbrt(9) - Math.Cbrt(3);
    private static readonly Complex ComplexEigenvalue = new(3 + ((Math.Cbrt(3) - Math.Cbrt(9)) / 2), -(Math.Pow(3, 5.0 / 6) + Math.Pow(3, 7.0 / 6)) / 2);

    private static readonly double[][] FromEigenbasis =
        [[0.09443876248897524, -0.1412552950209542, 0.03002919410514742], [0.2502131229653333, 0.20412935229379994, -0.3829421127572619], [1, 1, 0]];

    private static readonly double[][] ToEigenbasis =
        [[4.178718591551904, 0.32768282076106237, 0.5233764454994495], [-4.178718591551904, -0.32768282076106237, 0.47662355450055044], [0.5028726349457868, -2.571926949855605, 0.5960392048282249]];

    // Each row gives one coefficient of the cubic from the rises at the three nodes.
    private static readonly double[][] ToCubic =
    [
        [(13 + (7 * Root6)) / 3, (13 - (7 * Root6)) / 3, 1.0 / 3],
        [(-23 - (22 * Root6)) / 3, (-23 + (22 * Root6)) / 3, -8.0 / 3],
        [(10 + (15 * Root6)) / 3, (10 - (15 * Root6)) / 3, 10.0 / 3],
    ];

    private readonly double[][] rises = [new double[step.Size], new double[step.Size], new double[step.Size]];
    private readonly double[][] slopes = [new double[step.Size], new double[step.Size], new double[step.Size]];
    private readonly double[] stage = new double[step.Size];
    private readonly double[] real = new double[step.Size];
    private readonly Complex[] complex = new Complex[step.Size];
    private readonly double[,] jacobian = new double[step.Size, step.Size];
    private readonly ShiftedSolver<double> realSolver = new(step.Size, Math.Abs);
    private readonly ShiftedSolver<Complex> complexSolver = new(step.Size, Complex.Abs);
    private double jacobianTime = double.NaN, factoredLength, fastestRate;
    private int iterations;

    public override int ErrorOrder => 4;

    public override bool IsIllSuited => step.Length * fastestRate < 0.3;

    public override double Attempt()
    {
        if (double.IsNaN(jacobianTime))
        {
            FindJacobian();
        }

        if (Math.Abs(factoredLength - step.Length) > 1e-3 * step.Length)
        {
            factoredLength = step.Length;
            realSolver.Factor(RealEigenvalue / step.Length, jacobian);
            complexSolver.Factor(ComplexEigenvalue / step.Length, jacobian);
        }

        field.Magnitudes.CopyTo(real);
        realSolver.Solve(real);
        for (var i = 0; i < step.Size; i++)
        {
            step.Noise[i] = 16 * Step.Epsilon * Math.Min(Math.Abs(real[i]), step.Length * field.Magnitudes[i]);
            step.NextSlope[i] = step.Slope[i];
        }

        if (!Converges())
        {
            jacobianTime = jacobianTime == step.Start ? jacobianTime : double.NaN;
            return Diverged;
        }

        var inside = step.Start + (CheckedShare * step.Length);
        step.Piece.At(inside, stage);
        field.Evaluate(inside, stage, slopes[0]);
        field.Evaluate(step.End, step.NextState, step.NextSlope);
        return Math.Max(ErrorAt(step.Start, step.Slope), ErrorAt(inside, slopes[0]));
    }

    public override double Accept(double wanted)
    {
        if (iterations > 3)
        {
            Forget();
        }

        // A little more length is not worth new factors.
        return wanted > 0.95 * step.Length && wanted < 1.3 * step.Length ? step.Length : wanted;
    }

    public override void Forget() => jacobianTime = double.NaN;

    private static double Mix(double[] weights, double[][] values, int i) => (weights[0] * values[0][i]) + (weights[1] * values[1][i]) + (weights[2] * values[2][i]);

    private double ErrorAt(double time, double[] slope)
    {
        for (var i = 0; i < step.Size; i++)
        {
            real[i] = slope[i] - step.Piece.Slope(i, time);
        }

        realSolver.Solve(real);
        return step.Norm(real);
    }

    private bool Converges()
    {
        for (var s = 0; s < Nodes.Length; s++)
        {
            for (var i = 0; i < step.Size; i++)
            {
                rises[s][i] = step.Piece.At(i, TimeOf(s)) - step.Piece.At(i, step.Start);
            }
        }

        var previous = double.PositiveInfinity;
        for (iterations = 1; iterations <= MostIterations; iterations++)
        {
            var change = Iterate();
            var rate = change / previous;
            if (change <= NewtonTolerance || (iterations > 1 && rate < 1 && change * rate / (1 - rate) <= NewtonTolerance))
            {
                return true;
            }

            if (!(rate < 1))
            {
                // What no longer shrinks, and is within the tolerance, is rounding error.
                return change < 1;
            }

            previous = change;
        }

        return false;
    }

    private double Iterate()
    {
        for (var s = 0; s < Nodes.Length; s++)
        {
            for (var i = 0; i < step.Size; i++)
            {
                stage[i] = step.State[i] + rises[s][i];
            }

            field.Evaluate(TimeOf(s), stage, slopes[s]);
        }

        var (realShift, complexShift) = (RealEigenvalue / step.Length, ComplexEigenvalue / step.Length);
        for (var i = 0; i < step.Size; i++)
        {
            real[i] = Mix(ToEigenbasis[0], slopes, i) - (realShift * Mix(ToEigenbasis[0], rises, i));
            complex[i] = new Complex(Mix(ToEigenbasis[1], slopes, i), Mix(ToEigenbasis[2], slopes, i))
                - (complexShift * new Complex(Mix(ToEigenbasis[1], rises, i), Mix(ToEigenbasis[2], rises, i)));
        }

        realSolver.Solve(real);
        complexSolver.Solve(complex);
        (step.Piece.Start, step.Piece.Length) = (step.Start, step.Length);
        for (var i = 0; i < step.Size; i++)
        {
            stage[i] = 0;
            for (var s = 0; s < Nodes.Length; s++)
            {
                var change = (FromEigenbasis[s][0] * real[i]) + (FromEigenbasis[s][1] * complex[i].Real) + (FromEigenbasis[s][2] * complex[i].Imaginary);
                rises[s][i] += change;
                stage[i] = Math.Max(stage[i], Math.Abs(change));
            }

            step.NextState[i] = step.State[i] + rises[^1][i];
            step.Piece.Set(i, step.State[i], Mix(ToCubic[0], rises, i), Mix(ToCubic[1], rises, i), Mix(ToCubic[2], rises, i));
        }

        return step.Norm(stage);
    }

    private double TimeOf(int node) => node == Nodes.Length - 1 ? step.End : step.Start + (Nodes[node] * step.Length);

    private void FindJacobian()
    {
        const double RootEpsilon = 1.5e-8;
        (jacobianTime, factoredLength, fastestRate) = (step.Start, 0, 0);
        var (here, moved) = (slopes[0], slopes[1]);
        field.Evaluate(step.Start, step.State, here);
        for (var j = 0; j < step.Size; j++)
        {
            // Moving the point alone leaves the delay terms, which are costly, as they are.
            var value = field.Point[j];
            field.Point[j] += RootEpsilon * Math.Max(Math.Max(Math.Abs(value), step.Floor[j]), Math.Max(1e-3 * step.Length * Math.Abs(here[j]), Step.Tiny));
            field.EvaluateHere(moved);
            for (var i = 0; i < step.Size; i++)
            {
                jacobian[i, j] = (moved[i] - here[i]) / (field.Point[j] - value) is var entry && double.IsFinite(entry) ? entry : 0;
            }

            field.Point[j] = value;
            for (var i = 0; i <= j; i++)
            {
                fastestRate = Math.Max(fastestRate, Math.Sqrt(Math.Abs(jacobian[i, j] * jacobian[j, i])));
            }
        }
    }
}
