namespace Sirocco.Generator;

internal enum Operator
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    Max,
}

internal enum Function
{
    Exp,
    Cos,
    Floor,
}

/// <summary>An expression of a generated model. Whatever has a unit is a <see cref="Parameter"/>.</summary>
internal abstract record Formula
{
    public static Formula Time { get; } = new CurrentTime();

    /// <summary>The formulas directly inside this one.</summary>
    public virtual IEnumerable<Formula> Parts => [];

    public static implicit operator Formula(double value) => new Number(value);

    public static Formula operator +(Formula left, Formula right) => (left, right) switch
    {
        (Number(0), _) => right,
        (_, Number(0)) => left,
        _ => new Operation(Operator.Add, left, right),
    };

    public static Formula operator -(Formula left, Formula right) =>
        right is Number(0) ? left : new Operation(Operator.Subtract, left, right);

    public static Formula operator -(Formula value) => 0 - value;

    public static Formula operator *(Formula left, Formula right) => (left, right) switch
    {
        (Number(0), _) or (_, Number(1)) => left,
        (Number(1), _) or (_, Number(0)) => right,
        _ => new Operation(Operator.Multiply, left, right),
    };

    public static Formula operator /(Formula left, Formula right) =>
        left is Number(0) ? left : new Operation(Operator.Divide, left, right);

    public static Formula Sum(IEnumerable<Formula> terms) => terms.Aggregate((Formula)0, (sum, term) => sum + term);

    /// <summary>1 where this is less than the other, and 0 elsewhere.</summary>
    public Formula Below(Formula other) => new Operation(Operator.Less, this, other);

    public IEnumerable<Formula> SelfAndDescendants() =>
        Parts.SelectMany(part => part.SelfAndDescendants()).Prepend(this);

    public bool Mentions(Formula leaf) => SelfAndDescendants().Contains(leaf);
}

internal sealed record Number(double Value) : Formula;

internal sealed record Parameter(string Name, double Value, Dimension Dimension) : Formula;

internal sealed record CurrentTime : Formula;

/// <summary>The random size of the jump that is taking place.</summary>
internal sealed record JumpSize : Formula;

/// <summary>The slope of a Brownian motion that the reference has made piecewise linear.</summary>
internal sealed record WhiteNoise(int Index) : Formula;

internal sealed record Let(string Name, Formula Body) : Formula
{
    public override IEnumerable<Formula> Parts => [Body];
}

internal sealed record Operation(Operator Operator, Formula Left, Formula Right) : Formula
{
    public override IEnumerable<Formula> Parts => [Left, Right];
}

internal sealed record Application(Function Function, Formula Argument) : Formula
{
    public override IEnumerable<Formula> Parts => [Argument];
}

internal sealed record Choice(Formula Condition, Formula Then, Formula Otherwise) : Formula
{
    public override IEnumerable<Formula> Parts => [Condition, Then, Otherwise];
}

/// <summary>The value of an infected compartment one lag ago or, if distributed, its mean since then.</summary>
internal sealed record Delayed(Variable Variable, Parameter Lag, bool IsDistributed) : Formula
{
    public override IEnumerable<Formula> Parts => [Variable, Lag];
}
