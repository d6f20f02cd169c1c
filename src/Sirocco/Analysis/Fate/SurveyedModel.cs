using System.Runtime.CompilerServices;
using Sirocco.Models;
using Sirocco.Symbolic;

namespace Sirocco.Analysis;

/// <summary>The model's own equations, with what a survey needs to watch them. Nothing in it is linearised.</summary>
internal sealed class SurveyedModel
{
    /// <summary>
    /// The rate at which each host is infected from outside while any infection is left. It changes nothing that can
    /// be seen, but keeps a deep trough from underflowing to an extinction.
    /// </summary>
    public const double Trickle = 1e-200;

    private const int MostStrains = 8;

    private static readonly ConditionalWeakTable<ModelStructure, SurveyedModel?[]> Known = [];

    private SurveyedModel(Dynamics dynamics, ModelStructure structure, bool hasTrickle)
    {
        var roles = structure.Compartments;
        List<int[]> blocks = [.. structure.Rare.Blocks.Select(block => block.States)];
        Groups = blocks.Count is > 1 and <= MostStrains ? [roles.Infected, .. blocks] : [roles.Infected];
        Totals = [.. Groups.Select(group => Sum.Of(group.Select(i => structure.Symbols[i])))];
        var trickles = hasTrickle ? blocks.SelectMany(block => block.Select(state => TrickleInto(state, block))) : [];
        Dynamics = dynamics.With(flows: [.. dynamics.Flows, .. trickles]);
        Background = BackgroundWatch.Quantities(structure);
        Outputs = [.. structure.Symbols, Sum.Of(roles.Susceptible.Select(i => structure.Symbols[i])), .. Totals];
        Hosts = structure.Symbols.Length;

        // Taken from a class of hosts, it keeps their total conserved.
        Flow TrickleInto(int state, int[] block)
        {
            var rate = Call.If(Call.Less(0, Sum.Of(block.Select(i => structure.Symbols[i]))), Trickle, 0);
            return roles.Sources(state) is [var source, ..]
                ? new Flow("the trickle", [new(source, 1)], [new(state, 1)], rate * structure.Symbols[source])
                : new Flow("the trickle", [], [new(state, 1)], rate);
        }
    }

    public Dynamics Dynamics { get; }

    /// <summary>All the infected, and then each block if there are a few.</summary>
    public List<int[]> Groups { get; }

    /// <summary>The sum of each group.</summary>
    public ImmutableArray<Expr> Totals { get; }

    /// <summary>The states, the susceptible, and each group's total.</summary>
    public ImmutableArray<Expr> Outputs { get; }

    /// <summary>The output that holds the susceptible.</summary>
    public int Hosts { get; }

    /// <inheritdoc cref="BackgroundWatch.Quantities"/>
    public ImmutableArray<Expr> Background { get; }

    /// <param name="hasTrickle">Only for infection that is linear near zero: rougher noise would amplify it.</param>
    public static SurveyedModel Of(ModelAnalysis analysis, bool hasTrickle) =>
        Known.GetOrAdd(analysis.Structure, _ => new SurveyedModel[2])[hasTrickle ? 1 : 0] ??=
            new SurveyedModel(analysis.Structure.Dynamics, analysis.Structure, hasTrickle);

    public int TotalOf(int group) => Hosts + 1 + group;
}
