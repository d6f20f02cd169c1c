namespace Sirocco;

/// <summary>A value with its standard error, which is 0 when the value is exact.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Se">Its standard error.</param>
public readonly record struct Estimate(double Value, double Se);
