using Sirocco.Language;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Tests.Language;

internal static class Texts
{
    /// <summary>Declares a few names of each kind, for tests of a single statement.</summary>
    public const string Preamble = "param a = 2, b = 3, h = 5; state S = 7, I = 11; real X = 0; brownian W\n";

    public static Dynamics DynamicsOf(string statements) => Model.Parse(Preamble + statements).Dynamics;

    public static Expr Formula(string expression) => Model.Parse(Preamble).ParseExpression(expression);

    public static IReadOnlyList<Diagnostic> ErrorsOf(string text) => Assert.Throws<ModelTextException>(() => Model.Parse(text)).Diagnostics;

    /// <summary>A page of the manual.</summary>
    public static string Page(string name) => File.ReadAllText(Checkout.PathOf("docs", name));
}
