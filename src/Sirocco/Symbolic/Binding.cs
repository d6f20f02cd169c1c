namespace Sirocco.Symbolic;

/// <summary>How tightly a printed expression holds together, loosest first. An operand that is too loose gets brackets.</summary>
internal enum Binding
{
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}
