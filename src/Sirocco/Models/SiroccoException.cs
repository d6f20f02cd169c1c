namespace Sirocco;

/// <summary>A failure whose message is written for the user: what went wrong, where, and what to try.</summary>
public abstract class SiroccoException : Exception
{
    private protected SiroccoException(string message, Exception? cause)
        : base(message, cause)
    {
    }
}

/// <summary>The model or the settings are wrong, or past a stated limit. Nothing was computed.</summary>
public class InputException : SiroccoException
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}

/// <summary>The input is well formed, but the result cannot be computed.</summary>
public sealed class ComputationException : SiroccoException
{
    internal ComputationException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
