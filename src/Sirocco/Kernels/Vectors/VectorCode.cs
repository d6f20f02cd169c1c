using Sirocco.Symbolic;

namespace Sirocco.Kernels.Vectors;

/// <summary>
/// Builds the kernels that work on one set of rows. Equal instructions are built once, and those that depend only on
/// parameters move to a kernel of their own.
/// </summary>
internal sealed class VectorCode(VectorWidth width)
{
    private readonly Dictionary<Instruction, Value> values = [];
    private readonly OrderedDictionary<Expr, Row> inputs = [];
    private readonly OrderedDictionary<Value, Row> hoisted = [];

    /// <summary>The number of rows that the kernels need.</summary>
    public int RowCount { get; private set; }

    /// <summary>The fixed expressions that the caller has to evaluate for each lane, and where they go.</summary>
    public IReadOnlyDictionary<Expr, Row> Inputs => inputs;

    public Value Zero => Number(0);

    /// <summary>The number that is passed to each call of a kernel.</summary>
    public Value Time => Append(Op.Time, Element.Double, []);

    public Row NewRow() => new(RowCount++);

    public Value Number(double number) => Bits(Element.Double, BitConverter.DoubleToInt64Bits(number));

    public Value Bits(Element element, long bits) => Append(Op.Constant, element, [], bits);

    /// <param name="isFixed">True if the row changes only before the <see cref="CompilePreparation"/> kernel runs.</param>
    public Value Load(Row row, bool isFixed = false, Element element = Element.Double) =>
        Intern(new Instruction(Op.Load, element, null, null, null, 0, row), [], isFixed);

    public Value Input(Expr expr)
    {
        if (!inputs.TryGetValue(expr, out var row))
        {
            inputs[expr] = row = NewRow();
        }

        return Load(row, isFixed: true);
    }

    public Value Sum(IEnumerable<Value> terms) => terms.OrderByDescending(term => term.IsFixed).Aggregate(Zero, (total, term) => total + term);

    public Value Append(Op op, Element element, Value[] operands, long payload = 0)
    {
        var instruction = new Instruction(op, element, operands.ElementAtOrDefault(0), operands.ElementAtOrDefault(1), operands.ElementAtOrDefault(2), payload, default);
        return Intern(instruction, operands, op != Op.Time && Array.TrueForAll(operands, operand => operand.IsFixed));
    }

    public VectorKernel Compile(IEnumerable<Store> stores) => Compile([.. stores], Hoist);

    /// <summary>The kernel that computes what the others hoisted. Compile it last, and run it whenever a fixed row changes.</summary>
    public VectorKernel CompilePreparation() => Compile([.. hoisted.Select(pair => new Store(pair.Value, pair.Key))], _ => null);

    private VectorKernel Compile(List<Store> stores, Func<Value, Row?> precomputed) => new(width, Scheduler.Schedule(stores, precomputed, NewRow));

    private Row? Hoist(Value value)
    {
        if (!value.IsFixed || value.Operands.Count == 0)
        {
            return null;
        }

        if (!hoisted.TryGetValue(value, out var row))
        {
            hoisted[value] = row = NewRow();
        }

        return row;
    }

    private Value Intern(Instruction instruction, Value[] operands, bool isFixed)
    {
        if (!values.TryGetValue(instruction, out var value))
        {
            values[instruction] = value = new Value(this, values.Count, instruction.Op, instruction.Element, operands, instruction.Payload, instruction.Row, isFixed);
        }

        return value;
    }

    private sealed record Instruction(Op Op, Element Element, Value? First, Value? Second, Value? Third, long Payload, Row Row);
}
