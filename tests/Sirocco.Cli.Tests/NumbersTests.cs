namespace Sirocco.Cli.Tests;

public class NumbersTests
{
    [Theory]
    [InlineData(15.10304, 0.00787, "15.1030 ± 0.0079")]
    [InlineData(1.234e-30, 4.5e-31, "(1.23 ± 0.45)e-30")]
    [InlineData(14870.4, 170, "14870 ± 170")]
    [InlineData(-0.00001, 0.0316, "0.000 ± 0.032")]
    [InlineData(2.5, 0.0999, "2.50 ± 0.10")]
    [InlineData(1, 1e-17, "1.00000000 ± 1e-17")]
    [InlineData(0.25, 0, "0.25")]
    [InlineData(double.NaN, double.NaN, "n/a")]
    public void An_estimate_is_rounded_at_the_second_digit_of_its_error(double value, double se, string expected) =>
        Assert.Equal(expected, Numbers.WithError(new Estimate(value, se)));

    [Theory]
    [InlineData(15.1, "15.10", "15.1")]
    [InlineData(9.99996, "10.00", "10")]
    [InlineData(123456.7, "123457", "123457")]
    [InlineData(1200, "1200", "1200")]
    [InlineData(-3.2e-7, "-3.200e-7", "-3.2e-7")]
    [InlineData(1e-300, "1.000e-300", "1e-300")]
    public void Numbers_keep_four_digits(double value, string inColumn, string inProse)
    {
        Assert.Equal(inColumn, Numbers.Significant(value));
        Assert.Equal(inProse, Numbers.Short(value));
    }
}
