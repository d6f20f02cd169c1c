using Sirocco.Symbolic;

namespace Sirocco.Kernels.Scalar;

/// <summary>
/// Where compiled code finds its values. Inputs are chosen by the caller; every largest part that uses none of them
/// becomes a constant, which is computed once for a model instead of at each call.
/// </summary>
internal sealed class ScalarLayout
{
    private readonly Dictionary<Expr, int> inputSlots = [];
    private readonly Dictionary<Expr, bool> varies = [];
    private readonly Dictionary<Expr, int> constantSlots;
    private readonly List<Expr> constants;

    public ScalarLayout(IReadOnlyList<Expr> inputs)
        : this(inputs, [], [])
    {
    }

    private ScalarLayout(IReadOnlyList<Expr> inputs, Dictionary<Expr, int> constantSlots, List<Expr> constants)
    {
        (Inputs, this.constantSlots, this.constants) = (inputs, constantSlots, constants);
        for (var i = 0; i < inputs.Count; i++)
        {
            inputSlots[inputs[i]] = i;
        }
    }

    public IReadOnlyList<Expr> Inputs { get; }

    public int ConstantCount => constants.Count;

    public IReadOnlyList<Expr> Constants => constants;

    /// <summary>A layout with one more input and the same table of constants.</summary>
    public ScalarLayout With(Expr input) => new([.. Inputs, input], constantSlots, constants);

    /// <returns>The input's index, or -1.</returns>
    public int InputSlot(Expr expr) => inputSlots.TryGetValue(expr, out var slot) ? slot : -1;

    public int ConstantSlot(Expr expr)
    {
        if (!constantSlots.TryGetValue(expr, out var slot))
        {
            constantSlots[expr] = slot = constants.Count;
            constants.Add(expr);
        }

        return slot;
    }

    /// <summary>True when the expression is an input or uses one.</summary>
    public bool Varies(Expr expr)
    {
        if (!varies.TryGetValue(expr, out var result))
        {
            result = inputSlots.ContainsKey(expr);
            for (var i = 0; i < expr.Operands.Length && !result; i++)
            {
                result = Varies(expr.Operands[i]);
            }

            varies[expr] = result;
        }

        return result;
    }

    /// <param name="leaf">The value of each symbol, query or past value that is not an input.</param>
    public double[] Bind(Func<Expr, double> leaf)
    {
        var values = new double[constants.Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = constants[i].Evaluate(leaf);
        }

        return values;
    }
}
