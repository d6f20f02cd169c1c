namespace Sirocco.Cli.Tests;

internal static class SweepModels
{
    public const string Growth = "param a = 0.1, s = 0.3; state X = 1; brownian W; time 2; dX = a*X dt + s*X dW\n";
}
