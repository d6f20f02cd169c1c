namespace Sirocco.Kernels.Vectors;

/// <summary>The type of a vector's elements.</summary>
internal enum Element
{
    Double,
    Single,
    Int32,
}

/// <summary>
/// The vector instructions. Each works lane by lane and is rounded as IEEE 754 prescribes, which is why results
/// do not depend on the vector width. Comparisons give masks: all bits set for true.
/// </summary>
internal enum Op
{
    Constant,
    Load,
    Time,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    FusedMultiplyAdd,
    Sqrt,
    Abs,
    Floor,
    Min,
    Max,

    /// <summary>One instruction, unlike <see cref="Min"/>; NaN passes through only as the second operand.</summary>
    MinNative,

    /// <summary>One instruction, unlike <see cref="Max"/>; NaN passes through only as the second operand.</summary>
    MaxNative,
    LessThan,
    LessThanOrEqual,
    Equals,
    ConditionalSelect,
    And,
    Or,
    Xor,
    Not,
    ShiftLeft,
    ShiftRightLogical,
    ShiftRightArithmetic,
    Reinterpret,
    ConvertToSingle,
    WidenLower,
    WidenUpper,
}
