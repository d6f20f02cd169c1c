namespace Sirocco.Cli;

internal enum ExitCode
{
    Done = 0,
    Refuted = 1,
    BadInput = 2,
    Failed = 3,

    /// <summary>What shells report for a program that Ctrl-C ended.</summary>
    Interrupted = 130,
}
