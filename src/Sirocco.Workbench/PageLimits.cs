using System.Net;

namespace Sirocco.Workbench;

/// <summary>What one request may ask. Larger work belongs on the command line.</summary>
internal static class PageLimits
{
    public const int RequestBytes = 1_000_000;
    public const int TextLength = 200_000;
    public const int Overrides = 1000;
    public const int States = 200;
    public const long Paths = 100_000;
    public const double PathSteps = 1e10;
    public const int RequestsAtOnce = 16;

    public static TimeSpan Duration => TimeSpan.FromMinutes(3);

    public static void CheckText(string text)
    {
        if (text.Length > TextLength)
        {
            throw new Refusal(HttpStatusCode.RequestEntityTooLarge, $"The page takes models of up to {Numbers.Count(TextLength)} characters. The other commands take larger ones.");
        }
    }

    public static void CheckWork(double horizon, double dt, long paths) =>
        Require(horizon / dt * paths <= PathSteps, $"{Numbers.Count(paths, "path")} of {Numbers.Short(horizon / dt)} steps are past the page's limit of {Numbers.Short(PathSteps)} steps in all.");

    public static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InputException($"{otherwise} Ask for less, or use the command line.");
        }
    }
}
