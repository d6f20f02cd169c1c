using System.Runtime.InteropServices;
using Sirocco.Benchmarks;
using Sirocco.Kernels.Vectors;

var programs = new Programs(args[0]);
var sections = new OrderedDictionary<string, Action>
{
    ["speed"] = () => Speed.Run(programs),
    ["scaling"] = Scaling.Run,
    ["tool"] = () => InstalledTool.Run(programs),
    ["analysis"] = AnalysisSpeed.Run,
    ["sweeps"] = SweepSpeed.Run,
    ["precision"] = WorkPrecision.Run,
    ["normals"] = NormalTails.Run,
};

string[] chosen = args.Length > 1 ? args[1..] : [.. sections.Keys];
if (chosen.Except(sections.Keys).Any())
{
    Console.Error.WriteLine($"The sections are: {string.Join(", ", sections.Keys)}.");
    return 2;
}

Console.WriteLine($"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.ProcessArchitecture}, {Environment.ProcessorCount} cores, {8 * VectorWidth.Best.Bytes}-bit vectors");
Array.ForEach(chosen, name => sections[name]());
return 0;
