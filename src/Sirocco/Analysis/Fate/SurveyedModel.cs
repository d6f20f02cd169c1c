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
    private const int MostThresholds = 16;

    private static readonly ConditionalWeakTable<ModelStructure, SurveyedModel?[]> Known = [];

    private SurveyedModel(Dynamics dynamics, ModelStructure structure, bool hasTrickle)
    {
        var roles = structure.Compartments;
        List<int[]> blocks = [.. structure.Rare.Blocks.Select(block => block.States)];
        Groups = blocks.Count is > 1 and <= MostStrains ? [roles.Infected, .. blocks] : [roles.Infected];
        Totals = [.. Groups.Select(group => Sum.Of(group.Select(i => structure.Symbols[i])))];
        var trickles = hasTrickle ? blocks.SelectMany(block => block.Select(state => TrickleInto(state, block))) : [];
        Dynamics = dynamics.With(flows: [.. dynamics.Flows, .. trickles]);
        var thresholds = ThresholdsIn(dynamics).Take(MostThresholds).ToList();
        Thresholds = thresholds.Count;
        Outputs =
        [
            .. structure.Symbols,
            Sum.Of(roles.Susceptible.Select(i => structure.Symbols[i])),
            .. Totals,
            .. thresholds,
        ];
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

    /// <summary>The states, the susceptible, each group's total, and the thresholds.</summary>
    public ImmutableArray<Expr> Outputs { get; }

    /// <summary>The output that holds the susceptible.</summary>
    public int Hosts { get; }

    /// <summary>The number of last outputs, which hold how far a comparison of states is from changing.</summary>
    public int Thresholds { get; }

    /// <param name="hasTrickle">Only for infection that is linear near zero: rougher noise would amplify it.</param>
    public static SurveyedModel Of(ModelAnalysis analysis, bool hasTrickle) =>
        Known.GetOrAdd(analysis.Structure, _ => new SurveyedModel[2])[hasTrickle ? 1 : 0] ??=
            new SurveyedModel(analysis.Structure.Dynamics, analysis.Structure, hasTrickle);

    public int TotalOf(int group) => Hosts + 1 + group;

    private static IEnumerable<Expr> ThresholdsIn(Dynamics dynamics) =>
        from node in dynamics.Expressions.Nodes()
        where node is Call { Function: Function.Less or Function.LessOrEqual or Function.Equal or Function.Min or Function.Max }
        where node.Uses(Dependence.State) && !node.Uses(Dependence.Mark | Dependence.Local | Dependence.Past)
        select node.Operands[1] - node.Operands[0];
}
