using System.Diagnostics.CodeAnalysis;

namespace Sirocco.Analysis;

/// <summary>A result, or the reason why there is none.</summary>
/// <param name="Reason">One or more whole sentences.</param>
internal sealed record Outcome<T>(T? Value, string? Reason)
    where T : class
{
    [MemberNotNullWhen(true, nameof(Value))]
    [MemberNotNullWhen(false, nameof(Reason))]
    public bool Exists => Value is not null;

    /// <exception cref="ComputationException">There is no result.</exception>
    public T Required => Value ?? throw new ComputationException(Reason!);
}

/// <summary>Makes outcomes.</summary>
internal static class Outcome
{
    /// <summary>
    /// Runs a computation and keeps the message of its <see cref="ComputationException"/> as the reason.
    /// </summary>
    public static Outcome<T> Of<T>(Func<T> compute)
        where T : class
    {
        try
        {
            return new(compute(), null);
        }
        catch (ComputationException failure)
        {
            return new(null, failure.Message);
        }
    }
}
