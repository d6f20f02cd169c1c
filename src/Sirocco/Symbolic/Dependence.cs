namespace Sirocco.Symbolic;

/// <summary>The kinds of leaf that an expression can contain.</summary>
[Flags]
internal enum Dependence
{
    None = 0,
    Parameter = 1,

    /// <summary>The present value of a state.</summary>
    State = 2,
    Time = 4,
    Regime = 8,

    /// <summary>The random size of a jump.</summary>
    Mark = 16,

    /// <summary>A variable of integration, a function's argument, or a name that only stands for something.</summary>
    Local = 32,

    /// <summary>A past value of a state.</summary>
    Past = 64,
    Integral = 128,
    Query = 256,

    /// <summary>Everything that can change along a path.</summary>
    Varying = State | Time | Regime | Mark | Past,
}
