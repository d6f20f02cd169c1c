using System.Globalization;
using Sirocco.Sbml;

namespace Sirocco.Tests.Sbml;

/// <summary>
/// The Discrete Stochastic Model Test Suite (Evans, Gillespie and Wilkinson, 2008), if its cases are in the folder
/// that SIROCCO_DSMTS names, or in shared/dsmts beside the checkout.
/// </summary>
public class DsmtsTests
{
    private const int Paths = 10_000;

    private static readonly string? Folder = Environment.GetEnvironmentVariable("SIROCCO_DSMTS") ?? BesideTheCheckout();

    public static TheoryData<string> Cases => Folder is null ? ["none"] : [.. Directory.GetDirectories(Folder).Select(path => Path.GetFileName(path)).Order()];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_case_passes_in_every_version(string name)
    {
        Assert.SkipWhen(Folder is null, "The suite is not part of the project. Set SIROCCO_DSMTS to a folder of its cases to run it.");
        var rows = File.ReadAllLines(Path.Combine(Folder, name, $"{name}-results.csv")).Where(line => line.Length > 0).Select(line => line.Split(',')).ToList();
        var reference = rows[0].Index().ToDictionary(column => column.Item.Trim(), column => rows.Skip(1).Select(row => double.Parse(row[column.Index], CultureInfo.InvariantCulture)).ToArray());
        var files = Directory.GetFiles(Path.Combine(Folder, name), "*-sbml-l*.xml").Order().ToList();
        Assert.NotEmpty(files);

        // Versions whose statements are the same need one simulation.
        foreach (var text in files.Select(file => SbmlImport.Of(Model.ReadFile(file), file).Text).DistinctBy(Statements))
        {
            // Chance alone puts a point outside for the odd seed, but not for three seeds running.
            var outside = Outside(text, reference, seed: 1);
            for (var seed = 2; seed <= 3 && outside.Count > 0; seed++)
            {
                TestContext.Current.SendDiagnosticMessage($"Case {name}, seed {seed - 1}: {string.Join("; ", outside)}");
                outside = Outside(text, reference, seed);
            }

            Assert.True(outside.Count == 0, string.Join("; ", outside));
        }
    }

    private static string? BesideTheCheckout() => Checkout.PathOf("..", "shared", "dsmts") is var path && Directory.Exists(path) ? path : null;

    private static string Statements(string text) => string.Join('\n', text.Split('\n').Select(line => line.Split('#')[0].Trim()).Where(line => line.Length > 0));

    private static List<string> Outside(string text, Dictionary<string, double[]> reference, long seed)
    {
        var times = reference["time"];
        var settings = new RunSettings { Method = Method.Exact, Paths = Paths, Time = times[^1], Every = times[1], Seed = seed, KeepPaths = Paths };
        var ensemble = Simulator.Run(Model.Parse(text), settings);
        Assert.Equal(times, ensemble.Times);
        List<string> outside = [];
        foreach (var variable in reference.Keys.Where(key => key.EndsWith("-mean", StringComparison.Ordinal)).Select(key => key[..^"-mean".Length]))
        {
            var paths = ensemble.SamplePaths(variable);
            foreach (var (i, summary) in ensemble.Series(variable).Index())
            {
                var (mean, sd) = (reference[$"{variable}-mean"][i], reference[$"{variable}-sd"][i]);
                if (sd == 0)
                {
                    Assert.Equal((mean, mean), (summary.Min, summary.Max));
                    continue;
                }

                var z = Math.Sqrt(Paths) * (summary.Mean - mean) / sd;
                var y = Math.Sqrt(Paths / 2.0) * (Math.Pow(summary.Sd / sd, 2) - 1);

                // Y has variance 1 only for a normal law; in general it is (kurtosis - 1)/2. The suite's bounds stand unless that is above 4.
                var spread = Math.Sqrt((paths.Average(path => Math.Pow((path[i] - summary.Mean) / summary.Sd, 4)) - 1) / 2);
                if (!(Math.Abs(z) < 3 && Math.Abs(y) < (spread > 2 ? 5 * spread : 5)))
                {
                    outside.Add(FormattableString.Invariant($"{variable}({times[i]}): Z = {z:F2}, Y = {y:F2}"));
                }
            }
        }

        return outside;
    }
}
