namespace Sirocco.Language;

/// <summary>The bounds on a model's text, which keep every later recursion and table small.</summary>
internal static class Limits
{
    public const int FileBytes = 4_000_000;
    public const int NameLength = 100;

    /// <summary>Of brackets, signs and powers in the text.</summary>
    public const int Nesting = 100;

    /// <summary>Of an expression with its lets written out, and of a chain of definitions.</summary>
    public const int Depth = 300;

    /// <summary>The operations in one expression with its lets written out.</summary>
    public const int ExpressionSize = 200_000;

    /// <summary>The same over the whole file.</summary>
    public const int ModelSize = 10_000_000;

    public const int States = 2_000;
    public const int Noises = 2_000;
    public const int Regimes = 100;
    public const int Errors = 50;
}
