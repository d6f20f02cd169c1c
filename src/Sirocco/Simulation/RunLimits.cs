using Sirocco.Statistics;
using Sirocco.Symbolic;

namespace Sirocco.Simulation;

/// <summary>Refuses impossible requests before any work is done.</summary>
internal static class RunLimits
{
    public const double MostSteps = 1e9;
    public const double MostPaths = 1e9;
    public const double MostPathSteps = 1e14;
    public const int MostThreads = 1024;

    /// <summary>Of outputs times output times times the paths that are held for quantiles and samples: 2 GB.</summary>
    public const double MostValuesHeld = 2.5e8;

    private const double SmallestTime = 1e-100;
    private const double LargestTime = 1e100;

    // What a summary and its bookkeeping take, counted in values.
    private const int CellOverhead = 40;

    public static void CheckSettings(RunSettings settings, double horizon)
    {
        CheckDuration(horizon, "The horizon (--time)");
        CheckDuration(settings.Dt, "The step (--dt)");
        CheckDuration(settings.Every, "The time between outputs (--every)");
        Require(settings.Paths is >= 1 and <= (long)MostPaths, $"The number of paths (--paths) must be from 1 to the limit of {Text(MostPaths)}, not {Text(settings.Paths)}.");
        Require(settings.Threads is null or (>= 1 and <= MostThreads), $"The number of threads (--threads) must be from 1 to the limit of {MostThreads}, not {Text(settings.Threads ?? 0)}.");
        Require(settings.KeepPaths >= 0, "The number of paths to keep cannot be negative.");
        Require(settings.Method is null || Enum.IsDefined(settings.Method.Value), "There is no such method.");
    }

    public static void CheckWork(double horizon, double dt, long paths)
    {
        var steps = horizon / dt;
        Require(steps <= MostSteps, $"A horizon of {Text(horizon)} at a step of {Text(dt)} is {Text(steps)} steps; the limit is {Text(MostSteps)} for each path. Use a longer --dt or a shorter --time.");
        Require(steps * paths <= MostPathSteps, $"{Text(paths)} paths of {Text(steps)} steps are {Text(steps * paths)} steps in all; the limit is {Text(MostPathSteps)}. Use fewer --paths or a longer --dt.");
    }

    public static void CheckMemory(double outputTimes, int outputs, long paths, int keptPaths)
    {
        var held = outputTimes * outputs * (Math.Min(paths, QuantileSketch.ExactUpTo) + Math.Min(paths, keptPaths) + CellOverhead);
        Require(
            held <= MostValuesHeld,
            $"Summarising {outputs} quantities at {Text(outputTimes)} times would hold {Text(held)} values; the limit is {Text(MostValuesHeld)}. Use a longer --every.");
    }

    /// <summary>Every parameter that the equations use, and every initial value, must be a number.</summary>
    public static void CheckValues(Model model)
    {
        _ = model.InitialState();
        foreach (var parameter in model.Dynamics.Expressions.Nodes().Where(node => node is Symbol { Dependence: Dependence.Parameter }).Cast<Symbol>())
        {
            if (!double.IsFinite(model.ValueOf(parameter)))
            {
                throw new InputException($"The parameter {parameter} = {model.FormulaOf(parameter.Name)} is not a finite number at these values.");
            }
        }
    }

    private static void CheckDuration(double? value, string what) =>
        Require(value is null or (>= SmallestTime and <= LargestTime), $"{what} must be above 0, within the limits {Text(SmallestTime)} and {Text(LargestTime)}, not {Text(value ?? 0)}.");

    private static string Text(double value) => Math.Abs(value) is >= 1e7 and <= double.MaxValue
        ? value.ToString("0.###e0", System.Globalization.CultureInfo.InvariantCulture)
        : TextPrinter.Rounded(value, 7);

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InputException(otherwise);
        }
    }
}
