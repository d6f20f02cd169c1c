namespace Sirocco.Language;

internal enum TokenKind
{
    Name,
    Number,

    /// <summary>Quoted text, without its quotes.</summary>
    Text,

    /// <summary>An operator, a bracket or punctuation.</summary>
    Sign,
    LineEnd,

    /// <summary>Something that the lexer has already reported.</summary>
    Error,
}

/// <summary>A word of the text, in its plain spelling.</summary>
internal sealed record Token(TokenKind Kind, string Text, Place Place)
{
    public bool IsName => Kind == TokenKind.Name;

    public bool Opens => Kind == TokenKind.Sign && Text is "(" or "[" or "{";

    public bool Closes => Kind == TokenKind.Sign && Text is ")" or "]" or "}";

    /// <summary>The text of a name or a sign; quoted text is never taken for one.</summary>
    public string Word => Kind is TokenKind.Name or TokenKind.Sign ? Text : "";
}
