namespace Sirocco.Symbolic;

/// <summary>A number. Negative zero is stored as zero.</summary>
internal sealed class Constant(double value) : Expr(Fingerprint.Of("#", BitConverter.DoubleToUInt64Bits(value + 0.0)), [])
{
    public double Value { get; } = value + 0.0;

    public override Expr With(ImmutableArray<Expr> operands) => this;
}
