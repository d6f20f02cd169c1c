namespace Sirocco.Tests.Simulation;

public class MethodAgreementTests
{
    private const string Sirs = """
        state S = 0.9, I = 0.1, R = 0; infected I; real distancing = 0; brownian W; time 12
        S -> I : 2*(1 - distancing)*(1 + 0.3*cos(2*t))*S*I/(S + I + R); I -> R : I; R -> S : R/2; dI += 0.1*I dW

        """;

    [Theory]
    [InlineData("every 2.5: S = 0.8*S, R = R + 0.2*S")]
    [InlineData("when I > 0.15: distancing = 0.3; regimes a, b; a -> b : I; b -> a : 1; S -> R : b*S")]
    public void Methods_that_should_agree_do(string addition)
    {
        var agreement = MethodAgreement.Of(Sirs + addition);
        Assert.Empty(agreement.Disagreements);
        Assert.Equal(4, agreement.Compared.Count);
    }
}
