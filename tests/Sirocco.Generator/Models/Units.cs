namespace Sirocco.Generator;

/// <summary>The powers of time and of population in a quantity.</summary>
internal readonly record struct Dimension(double Time, double People)
{
    public static Dimension None => new(0, 0);

    public static Dimension Duration => new(1, 0);

    public static Dimension Rate => new(-1, 0);

    /// <summary>Of a coefficient of a Brownian differential.</summary>
    public static Dimension Volatility => new(-0.5, 0);

    public static Dimension Count => new(0, 1);

    public Dimension TimesPeople(double power) => this with { People = People + power };
}

/// <summary>The units of a file. Models, references and checks are all in days and in shares of the hosts.</summary>
/// <param name="Days">The length of the file's unit of time.</param>
/// <param name="Population">The number that the file gives to all hosts at the start.</param>
internal readonly record struct Units(double Days, double Population)
{
    public double ToFile(double value, Dimension dimension) =>
        value * Math.Pow(Population, dimension.People) / Math.Pow(Days, dimension.Time);

    public double FromFile(double value, Dimension dimension) => value / ToFile(1, dimension);
}
