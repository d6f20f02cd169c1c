namespace Sirocco.Kernels.Vectors;

/// <summary>One vector in straight-line code. Operators append instructions to its <see cref="VectorCode"/>.</summary>
/// <param name="order">Operands come before what uses them.</param>
/// <param name="payload">A constant's bits, or a shift's count.</param>
internal sealed class Value(VectorCode code, int order, Op op, Element element, Value[] operands, long payload, Row row, bool isFixed)
{
    public VectorCode Code { get; } = code;

    public int Order { get; } = order;

    public Op Op { get; } = op;

    public Element Element { get; } = element;

    public IReadOnlyList<Value> Operands { get; } = operands;

    public long Payload { get; } = payload;

    /// <summary>What a load reads.</summary>
    public Row Row { get; } = row;

    /// <summary>True when it depends only on parameters and the step, and so is computed outside the loop over steps.</summary>
    public bool IsFixed { get; } = isFixed;

    public bool IsZero => Op == Op.Constant && Payload == 0;

    private bool IsOne => this == Like(1);

    // A fixed product is hoisted, and then an addition is all that is left.
    private bool IsFusable => Op == Op.Multiply && !IsFixed;

    public static Value operator +(Value a, Value b) =>
        a.IsZero ? b : b.IsZero ? a
        : b.IsFusable ? Fma(b.Operands[0], b.Operands[1], a)
        : a.IsFusable ? Fma(a.Operands[0], a.Operands[1], b)
        : a.Apply(Op.Add, b);

    public static Value operator -(Value a, Value b) =>
        b.IsZero ? a
        : a.IsZero || b.IsFixed || (b.IsFusable && b.Operands[0].IsFixed) ? a + -b
        : a.Apply(Op.Subtract, b);

    public static Value operator -(Value a) =>
        a.IsZero ? a
        : a is { Op: Op.Constant, Element: Element.Double } ? a.Like(-BitConverter.Int64BitsToDouble(a.Payload))
        : a.IsFusable && a.Operands[0].IsFixed ? -a.Operands[0] * a.Operands[1]
        : a.Op == Op.Negate ? a.Operands[0]
        : a.Apply(Op.Negate);

    /// <summary>Fixed factors gather in front, so that they are multiplied together once and not at every step.</summary>
    public static Value operator *(Value a, Value b) =>
        a.IsZero || b.IsOne ? a : b.IsZero || a.IsOne ? b
        : b.IsFixed && !a.IsFixed ? b * a
        : a.IsFixed && b.IsFusable && b.Operands[0].IsFixed ? a * b.Operands[0] * b.Operands[1]
        : a.Apply(Op.Multiply, b);

    public static Value operator /(Value a, Value b) => a.IsZero || b.IsOne ? a : a.Apply(Op.Divide, b);

    public static Value operator +(Value a, double b) => a + a.Like(b);

    public static Value operator -(Value a, double b) => a + a.Like(-b);

    public static Value operator -(double a, Value b) => b.Like(a) - b;

    public static Value operator *(double a, Value b) => b.Like(a) * b;

    public static Value operator /(double a, Value b) => b.Like(a) / b;

    public static Value operator &(Value a, Value b) => a.Apply(Op.And, b);

    public static Value operator |(Value a, Value b) => a.IsZero ? b : a.Apply(Op.Or, b);

    public static Value operator ^(Value a, Value b) => a.Apply(Op.Xor, b);

    public static Value operator ~(Value a) => a.Apply(Op.Not);

    public static Value operator <<(Value a, int bits) => a.Code.Append(Op.ShiftLeft, a.Element, [a], bits);

    public static Value operator >>(Value a, int bits) => a.Code.Append(Op.ShiftRightArithmetic, a.Element, [a], bits);

    public static Value operator >>>(Value a, int bits) => a.Code.Append(Op.ShiftRightLogical, a.Element, [a], bits);

    /// <summary><c>a*b + c</c>, rounded once.</summary>
    public static Value Fma(Value a, Value b, Value c) => a.Apply(Op.FusedMultiplyAdd, b, c);

    public static Value Largest(IEnumerable<Value> values) => values.Aggregate((a, b) => a.Apply(Op.MaxNative, b));

    public Value Apply(Op operation, params Value[] others) => Code.Append(operation, Element, [this, .. others]);

    public Value Convert(Op operation, Element to) => Code.Append(operation, to, [this]);

    /// <summary>A constant with this value's element type.</summary>
    public Value Like(double number) => Code.Bits(Element, Element switch
    {
        Element.Double => BitConverter.DoubleToInt64Bits(number),
        Element.Single => BitConverter.SingleToInt32Bits((float)number),
        _ => (int)number,
    });

    public Value LessThan(Value other) => Apply(Op.LessThan, other);

    public Value EqualTo(Value other) => Apply(Op.Equals, other);

    /// <summary>Chooses by this mask.</summary>
    public Value Select(Value then, Value otherwise) => then == otherwise ? then : Apply(Op.ConditionalSelect, then, otherwise);

    /// <summary>This value or the bound, whichever is larger; NaN stays NaN.</summary>
    public Value AtLeast(double bound) => Like(bound).Apply(Op.MaxNative, this);

    /// <summary>This value or the bound, whichever is smaller; NaN stays NaN.</summary>
    public Value AtMost(double bound) => Like(bound).Apply(Op.MinNative, this);
}
