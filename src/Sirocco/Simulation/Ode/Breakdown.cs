using Sirocco.Symbolic;

namespace Sirocco.Simulation.Ode;

/// <summary>Watches a solution for signs that it cannot go on, and puts them into words.</summary>
internal sealed class Breakdown(OdeSystem system, OdeField field, Step step)
{
    private const double Huge = 1e100;
    private const int MostStalledSteps = 2000;

    private int stalled, racing, runaway;
    private double lastLength;

    /// <summary>The smallest part of an expression that has no finite value, in words; null if there is none.</summary>
    public static string? Undefined(Expr expr, Func<Expr, double> leaf)
    {
        if (double.IsFinite(Value(expr)))
        {
            return null;
        }

        var node = expr;
        while (!IsLeaf(node) && Relevant(node).FirstOrDefault(operand => !double.IsFinite(Value(operand))) is { } inner)
        {
            node = inner;
        }

        var values = node.Nodes().OfType<Symbol>().Where(symbol => symbol != node && symbol.Uses(Dependence.State | Dependence.Parameter)).Take(4)
            .Select(symbol => $"{symbol} = {TextPrinter.Rounded(leaf(symbol))}").ToList();
        return $"{node} is {(double.IsNaN(Value(node)) ? "undefined" : "infinite")}{(values.Count == 0 ? "" : " at " + string.Join(", ", values))}";

        static bool IsLeaf(Expr part) => part is Past or Integral;

        double Value(Expr part) => part.Rewrite(each => IsLeaf(each) && each.Uses(Dependence.Past) ? leaf(each) : (Expr?)null).Evaluate(leaf);

        IEnumerable<Expr> Relevant(Expr part) => part is Call { Function: Function.If } ? [part.Operands[Value(part.Operands[0]) != 0 ? 1 : 2]] : part.Operands;
    }

    /// <summary>Why no step from here is acceptable.</summary>
    public PathFailure Explain()
    {
        var largest = IndexOfLargest(i => Math.Abs(step.State[i]));
        if (racing > 0 || Math.Abs(step.State[largest]) > Huge)
        {
            return BlewUp(racing > 0 ? runaway : largest);
        }

        for (var i = 0; i < step.Size && field.BadPoint is { } point; i++)
        {
            if (Undefined(system.Drift[i], node => field.ValueAt(point, node)) is { } cause)
            {
                return Failure($"{system.States[i].Name} has no rate of change near t = {Now}, because {cause}");
            }
        }

        return TooFast();
    }

    /// <summary>Checks a step that was accepted, and may have been cut short at a switch.</summary>
    public PathFailure? Review(bool endsAtSwitch)
    {
        var isTiny = step.Length < 1e-12 * Math.Abs(step.Start);
        runaway = isTiny && step.Length <= 1.5 * lastLength ? IndexOfLargest(Growth) : -1;
        racing = runaway >= 0 && Growth(runaway) > 1e-6 ? racing + 1 : 0;
        stalled = isTiny || (endsAtSwitch && step.Length < 1e-9 * Math.Abs(step.Start)) ? stalled + 1 : 0;
        lastLength = step.Length;
        return racing > 3 ? BlewUp(runaway)
            : Array.Exists(step.State, value => Math.Abs(value) > 1 / Step.Tiny) ? Explain()
            : stalled <= MostStalledSteps ? null
            : endsAtSwitch ? Failure($"a condition switches back and forth without end near t = {Now}; a smooth threshold, such as one made with tanh, avoids that")
            : Explain();
    }

    private string Now => TextPrinter.Rounded(step.Start);

    private double Growth(int i) => step.State[i] == 0 || step.Floor[i] > 0 ? 0 : Math.Abs(step.NextState[i] / step.State[i]) - 1;

    private PathFailure BlewUp(int state) => Failure($"{system.States[state].Name} blew up near t = {Now}");

    private PathFailure TooFast() =>
        Failure($"{system.States[IndexOfLargest(i => Math.Abs(step.Slope[i]) / step.Tolerance(i))].Name} changes too fast to follow near t = {Now}");

    private PathFailure Failure(string reason) => new(step.Start, reason);

    private int IndexOfLargest(Func<int, double> measure)
    {
        var best = 0;
        for (var i = 1; i < step.Size; i++)
        {
            best = measure(i) > measure(best) ? i : best;
        }

        return best;
    }
}
