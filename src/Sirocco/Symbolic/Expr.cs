namespace Sirocco.Symbolic;

/// <summary>
/// An immutable node of the expression graph. Nodes are simplified as they are built, and keep the order in
/// which their terms were written. Equality is structural and ignores the order of terms and factors.
/// Conditions are numbers: 1 for true, 0 for false.
/// </summary>
internal abstract class Expr : IEquatable<Expr>
{
    private readonly Fingerprint fingerprint;

    private protected Expr(Fingerprint label, ImmutableArray<Expr> operands, Dependence own = Dependence.None, bool commutative = false)
    {
        Operands = operands;
        Dependence = own;
        fingerprint = label;
        foreach (var operand in operands)
        {
            fingerprint = commutative ? fingerprint.Plus(operand.fingerprint) : fingerprint.Then(operand.fingerprint);
            Dependence |= operand.Dependence;
            Size = (int)Math.Min(int.MaxValue, (long)Size + operand.Size);
            Depth = Math.Max(Depth, operand.Depth + 1);
        }

        fingerprint = fingerprint.Then(label);
    }

    public static Expr Zero { get; } = new Constant(0);

    public static Expr One { get; } = new Constant(1);

    /// <summary>Equal for equal expressions, in every process.</summary>
    public Fingerprint Fingerprint => fingerprint;

    public ImmutableArray<Expr> Operands { get; }

    /// <summary>The kinds of leaf that occur anywhere in this expression.</summary>
    public Dependence Dependence { get; }

    /// <summary>The number of nodes when written out as a tree; saturates.</summary>
    public int Size { get; } = 1;

    public int Depth { get; } = 1;

    public bool IsZero => this is Constant { Value: 0 };

    public bool IsOne => this is Constant { Value: 1 };

    /// <summary>True when the value is fixed once the parameters are.</summary>
    public bool IsFixed => !Uses(Dependence.Varying);

    public static implicit operator Expr(double value) => new Constant(value);

    public static Expr operator +(Expr left, Expr right) => Sum.Of([left, right]);

    public static Expr operator -(Expr left, Expr right) => Sum.Of([left, -right]);

    public static Expr operator -(Expr value) => Product.Of([-1.0, value]);

    public static Expr operator *(Expr left, Expr right) => Product.Of([left, right]);

    public static Expr operator /(Expr left, Expr right) =>
        left is Constant top && right is Constant bottom ? top.Value / bottom.Value : Product.Of([left, Power.Of(right, -1.0)]);

    public static bool operator ==(Expr? left, Expr? right) => left?.Equals(right) ?? right is null;

    public static bool operator !=(Expr? left, Expr? right) => !(left == right);

    public bool Uses(Dependence kinds) => (Dependence & kinds) != 0;

    /// <summary>The same operation on other operands, simplified again.</summary>
    public abstract Expr With(ImmutableArray<Expr> operands);

    public bool Equals(Expr? other) => other is not null && fingerprint == other.fingerprint;

    public sealed override bool Equals(object? obj) => Equals(obj as Expr);

    public sealed override int GetHashCode() => (int)fingerprint.Low;

    /// <summary>The expression in the syntax of model files.</summary>
    public sealed override string ToString() => TextPrinter.Print(this);
}
