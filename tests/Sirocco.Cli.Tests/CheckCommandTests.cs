namespace Sirocco.Cli.Tests;

public class CheckCommandTests
{
    private const string Sis = """
        param beta = 0.5 in [0.1, 1], sigma = 0.01 in [0, 0.06]
        state S = 90, I = 10; infected I; brownian W; time 10
        S -> I : beta*S*I; I -> S : 45*I; perturb beta by sigma dW

        """;

    [Fact]
    public void Json_has_a_verdict_for_each_claim_and_a_refutation_sets_the_exit_status()
    {
        using var scratch = new Scratch();
        scratch.Write("m.epi", Sis + """
            claim "true": r0() > 1 implies average(I) > 9
            claim "false": r0() > 1 implies extinct
            claim "idle": r0() < 1 or sigma > 1 implies extinct
            claim "open": permanent
            printed "R0": r0() = 1.11
            printed "slip": beta^2 = 0.5
            """);

        var json = scratch.Run("check", "m.epi", "--json").Exited(1).Json;

        var claims = json["claims"]!.AsArray();
        Assert.Equal(["supported", "refuted", "not-applicable", "inconclusive"], claims.Select(claim => (string)claim!["verdict"]!));
        Assert.Null(claims[0]!["counterexample"]);
        Assert.Equal(0.01, (double)claims[1]!["counterexample"]!["sigma"]!);
        Assert.Equal(10.0 / 9, (double)claims[2]!["cases"]![0]!["hypotheses"]![0]!["parts"]![0]!["left"]!, 1e-12);
        Assert.Equal([true, false], json["printed"]!.AsArray().Select(number => (bool)number!["agrees"]!));
        scratch.Run("check", "m.epi", "--claim", "true").Succeeded();
    }

    [Fact]
    public void The_screen_shows_both_sides_and_keeps_a_name_as_text()
    {
        using var scratch = new Scratch();
        scratch.Write("m.epi", Sis + "claim \"[red]<b>$x$\": sigma^2 < beta/100 implies growth(S + I) <= 1");

        var output = scratch.Run("check", "m.epi").Succeeded().Output;

        Assert.Contains("[red]<b>$x$: supported", output);
        Assert.Contains("sigma^2 < beta/100   [0.0001 < 0.005]", output);
        Assert.Contains("not a proof", output);
    }

    [Fact]
    public void The_command_that_a_search_prints_shows_its_find_again()
    {
        using var scratch = new Scratch();
        scratch.Write("m.epi", Sis + "claim \"R0\": r0() > 1 implies persistent");

        var found = scratch.Run("check", "m.epi", "--search", "--seed", "7", "--json").Exited(1).Json["claims"]![0]!;
        var again = scratch.Run([.. ((string)found["command"]!).Split(' ').Skip(1), "--json"]).Exited(1).Json["claims"]![0]!;

        Assert.Equal(found["counterexample"]!.ToJsonString(), again["counterexample"]!.ToJsonString());
        Assert.Equal((string)found["evidence"]!, (string)again["evidence"]!);
    }

    [Fact]
    public void A_model_without_claims_gets_advice_and_an_unknown_claim_an_error()
    {
        using var scratch = new Scratch();

        Assert.Contains("has no claims", (string)scratch.Run("check", "sir", "--json").Succeeded().Json["warnings"]![0]!);
        Assert.Contains("Theorem 3.2", scratch.Run("check", "nzi-2019", "--claim", "Theorem 9").Exited(2).Error);
    }
}
