using System.Numerics;

namespace Sirocco.Symbolic;

/// <summary>Limits the work of one simplification by counting operations, so that its result does not depend on the machine.</summary>
internal sealed class AlgebraBudget(long operations)
{
    /// <exception cref="OverflowException">The budget is used up.</exception>
    public void Spend(long cost)
    {
        if ((operations -= cost) < 0)
        {
            throw new OverflowException("The expression is too large to simplify.");
        }
    }
}

/// <summary>A whole number times a monomial.</summary>
internal sealed record PolynomialTerm(Monomial Monomial, BigInteger Coefficient);

/// <summary>A polynomial with whole coefficients in numbered variables.</summary>
internal sealed class Polynomial : IEquatable<Polynomial>
{
    private readonly AlgebraBudget budget;

    public Polynomial(AlgebraBudget budget, IEnumerable<PolynomialTerm> terms)
    {
        var sorted = terms.ToList();
        sorted.Sort((a, b) => Monomial.Compare(b.Monomial, a.Monomial));
        budget.Spend(sorted.Sum(term => 1 + (term.Coefficient.GetBitLength() / 64)));
        var merged = new List<PolynomialTerm>();
        foreach (var term in sorted)
        {
            if (merged is [.., var last] && last.Monomial.Equals(term.Monomial))
            {
                merged[^1] = last with { Coefficient = last.Coefficient + term.Coefficient };
            }
            else
            {
                merged.Add(term);
            }
        }

        (this.budget, Terms) = (budget, merged.FindAll(term => !term.Coefficient.IsZero));
    }

    /// <summary>The leading term first.</summary>
    public IReadOnlyList<PolynomialTerm> Terms { get; }

    public bool IsZero => Terms.Count == 0;

    public bool IsConstant => IsZero || Terms[0].Monomial.Length == 0;

    public IEnumerable<int> Variables => Enumerable.Range(0, IsZero ? 0 : Terms.Max(term => term.Monomial.Length)).Where(variable => Degree(variable) > 0);

    /// <summary>The greatest common divisor of the coefficients, with the sign of the leading one.</summary>
    public BigInteger Content => IsZero ? 0 : Terms[0].Coefficient.Sign * Terms.Aggregate(BigInteger.Zero, (divisor, term) => BigInteger.GreatestCommonDivisor(divisor, term.Coefficient));

    /// <summary>The polynomial divided by its <see cref="Content"/>.</summary>
    public Polynomial Primitive => Content is { IsOne: false, IsZero: false } content ? With(Terms.Select(term => term with { Coefficient = term.Coefficient / content })) : this;

    public static Polynomial operator +(Polynomial left, Polynomial right) => left.With(left.Terms.Concat(right.Terms));

    public static Polynomial operator -(Polynomial left, Polynomial right) => left + right.Times(default, -1);

    public static Polynomial operator *(Polynomial left, Polynomial right)
    {
        left.budget.Spend((long)left.Terms.Count * right.Terms.Count);
        return left.With(left.Terms.SelectMany(_ => right.Terms, (a, b) => new PolynomialTerm(a.Monomial.Times(b.Monomial), a.Coefficient * b.Coefficient)));
    }

    public Polynomial With(IEnumerable<PolynomialTerm> terms) => new(budget, terms);

    public Polynomial Times(Monomial monomial, BigInteger number) => With(Terms.Select(term => new PolynomialTerm(term.Monomial.Times(monomial), term.Coefficient * number)));

    public int Degree(int variable) => IsZero ? 0 : Terms.Max(term => term.Monomial[variable]);

    /// <summary>What multiplies one power of a variable.</summary>
    public Polynomial Coefficient(int variable, int power) =>
        With(Terms.Where(term => term.Monomial[variable] == power).Select(term => term with { Monomial = term.Monomial.Times(Monomial.Of(variable, power), -1) }));

    public Polynomial Derivative(int variable) => With(Terms.Where(term => term.Monomial[variable] > 0)
        .Select(term => new PolynomialTerm(term.Monomial.Times(Monomial.Of(variable, 1), -1), term.Coefficient * term.Monomial[variable])));

    /// <returns>The quotient, or null when there is a remainder.</returns>
    public Polynomial? DividedBy(Polynomial divisor)
    {
        var (rest, lead, quotient) = (this, divisor.Terms[0], new List<PolynomialTerm>());
        while (!rest.IsZero)
        {
            if (!rest.Terms[0].Monomial.IsMultipleOf(lead.Monomial) || !rest.Terms[^1].Monomial.IsMultipleOf(divisor.Terms[^1].Monomial) || rest.Terms[0].Coefficient % lead.Coefficient != 0)
            {
                return null;
            }

            quotient.Add(new PolynomialTerm(rest.Terms[0].Monomial.Times(lead.Monomial, -1), rest.Terms[0].Coefficient / lead.Coefficient));
            rest += divisor.Times(quotient[^1].Monomial, -quotient[^1].Coefficient);
        }

        return With(quotient);
    }

    public bool Equals(Polynomial? other) => other is not null && Terms.SequenceEqual(other.Terms);

    public override bool Equals(object? obj) => Equals(obj as Polynomial);

    public override int GetHashCode() => Terms.Aggregate(0, (hash, term) => (hash * 31) + term.Monomial.GetHashCode());
}
