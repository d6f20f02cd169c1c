using System.Diagnostics;

namespace Sirocco.Cli;

/// <summary>
/// Shows how far long work has come: in a terminal as a bar that is wiped at the end, and in a log as a line now
/// and then. Work that is soon over shows nothing.
/// </summary>
internal sealed class ProgressBar(Screen screen, string label) : IDisposable
{
    private const int Cells = 24;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly Lock gate = new();
    private double nextSeconds = screen.IsTerminal ? 0.7 : 10;
    private bool isDrawn;

    /// <summary>Takes the share that is done, from 0 to 1, on any thread.</summary>
    public void Report(double share)
    {
        var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        lock (gate)
        {
            if (seconds < nextSeconds || share is not (>= 0 and < 1))
            {
                return;
            }

            var status = $"{(int)(100 * share)}%{(share > 0 ? $", about {Duration(seconds * (1 - share) / share)} left" : "")}";
            if (screen.IsTerminal)
            {
                var line = $"{Screen.Escape(label)} {new string('█', (int)(Cells * share)).PadRight(Cells, '░')} {status}";
                screen.Verbatim($"\r{line[..Math.Min(line.Length, screen.Width)]}\e[K");
                (nextSeconds, isDrawn) = (seconds + 0.1, true);
            }
            else
            {
                screen.Line($"{label}: {status}");
                nextSeconds = seconds + Math.Clamp(seconds / 2, 10, 600);
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            screen.Verbatim(isDrawn ? "\r\e[K" : "");
            (nextSeconds, isDrawn) = (double.PositiveInfinity, false);
        }
    }

    private static string Duration(double seconds) =>
        seconds < 100 ? $"{Math.Ceiling(seconds)} s" : seconds < 6000 ? $"{Math.Round(seconds / 60)} min" : $"{Math.Round(seconds / 3600)} h";
}
