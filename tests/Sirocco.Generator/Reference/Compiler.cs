using System.Linq.Expressions;

namespace Sirocco.Generator;

/// <summary>Evaluates several formulas at a time and a state.</summary>
internal delegate void Evaluator(double time, double[] state, Inputs inputs, double[] results);

/// <summary>What formulas read besides the time and the state.</summary>
internal sealed class Inputs(int brownians, History history)
{
    /// <summary>Multiplies the model's transmission rate.</summary>
    public double TransmissionFactor { get; init; } = 1;

    public double JumpSize { get; set; }

    public double[] WhiteNoise { get; } = new double[brownians];

    public History History => history;
}

/// <summary>Turns formulas into machine code, in which each distinct part is computed once.</summary>
internal sealed class Compiler
{
    /// <summary>The intervals of Simpson's rule for a distributed delay. No step may be longer than one.</summary>
    public const int DelayIntervals = 8;

    private readonly ParameterExpression time = Expression.Parameter(typeof(double));
    private readonly ParameterExpression state = Expression.Parameter(typeof(double[]));
    private readonly ParameterExpression inputs = Expression.Parameter(typeof(Inputs));
    private readonly Dictionary<Formula, ParameterExpression> locals = [];
    private readonly List<Expression> statements = [];
    private readonly Parameter transmission;

    private Compiler(Parameter transmission) => this.transmission = transmission;

    public static Evaluator Compile(Epidemic model, IEnumerable<Formula> formulas)
    {
        var compiler = new Compiler(model.Transmission);
        var results = Expression.Parameter(typeof(double[]));
        foreach (var (index, formula) in formulas.Index())
        {
            var value = compiler.Local(formula);
            compiler.statements.Add(Expression.Assign(Element(results, index), value));
        }

        var body = Expression.Block(typeof(void), compiler.locals.Values, compiler.statements);
        return Expression.Lambda<Evaluator>(body, compiler.time, compiler.state, compiler.inputs, results).Compile();
    }

    private static IndexExpression Element(Expression array, int index) =>
        Expression.ArrayAccess(array, Expression.Constant(index));

    private static MethodCallExpression Call(string name, params Expression[] arguments) =>
        Expression.Call(typeof(Math), name, null, arguments);

    private static Formula BySimpsonsRule(Delayed delayed)
    {
        Formula sum = delayed.Variable;
        for (var node = 1; node <= DelayIntervals; node++)
        {
            var weight = node == DelayIntervals ? 1 : node % 2 == 1 ? 4 : 2;
            var lag = delayed.Lag with { Value = delayed.Lag.Value * node / DelayIntervals };
            sum += weight * new Delayed(delayed.Variable, lag, IsDistributed: false);
        }

        return sum / (3 * DelayIntervals);
    }

    private ParameterExpression Local(Formula formula)
    {
        if (!locals.TryGetValue(formula, out var local))
        {
            var value = Translate(formula);
            local = Expression.Variable(typeof(double));
            locals.Add(formula, local);
            statements.Add(Expression.Assign(local, value));
        }

        return local;
    }

    private MemberExpression Input(string name) => Expression.Property(inputs, name);

    private Expression Translate(Formula formula) => formula switch
    {
        Number number => Expression.Constant(number.Value),
        Parameter parameter when parameter == transmission =>
            Expression.Multiply(Local(parameter.Value), Input(nameof(Inputs.TransmissionFactor))),
        Parameter parameter => Expression.Constant(parameter.Value),
        Variable variable => Element(state, variable.Index),
        CurrentTime => time,
        JumpSize => Input(nameof(Inputs.JumpSize)),
        WhiteNoise noise => Element(Input(nameof(Inputs.WhiteNoise)), noise.Index),
        Let let => Local(let.Body),
        Operation(Operator.Add, var a, var b) => Expression.Add(Local(a), Local(b)),
        Operation(Operator.Subtract, var a, var b) => Expression.Subtract(Local(a), Local(b)),
        Operation(Operator.Multiply, var a, var b) => Expression.Multiply(Local(a), Local(b)),
        Operation(Operator.Divide, var a, var b) => Expression.Divide(Local(a), Local(b)),
        Operation(Operator.Max, var a, var b) => Call(nameof(Math.Max), Local(a), Local(b)),
        Operation(Operator.Less, var a, var b) =>
            Expression.Condition(Expression.LessThan(Local(a), Local(b)), Local(1), Local(0)),
        Application(var function, var argument) => Call(function.ToString(), Local(argument)),
        Choice(var condition, var then, var otherwise) =>
            Expression.Condition(Expression.NotEqual(Local(condition), Local(0)), Local(then), Local(otherwise)),
        Delayed { IsDistributed: true } delayed => Local(BySimpsonsRule(delayed)),
        Delayed delayed => Expression.Call(
            Input(nameof(Inputs.History)), nameof(History.At), null, Local(Formula.Time - delayed.Lag)),
        _ => throw new NotSupportedException($"{formula.GetType().Name} cannot be evaluated."),
    };
}
