using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sirocco.Kernels.Scalar;
using Sirocco.Symbolic;

namespace Sirocco.Simulation.Counts;

/// <summary>Writes the IL of a <see cref="DirectLoop"/>.</summary>
internal sealed class DirectLoopWriter(ILGenerator il, ScalarLayout layout, int[] changing, bool tracksOutbreak)
{
    private const short Point = 1, Invariants = 2, Conditions = 3, TallyArgument = 4, Next = 5, End = 6, Until = 7;

    private readonly LocalBuilder[] states = Array.ConvertAll(changing, _ => il.DeclareLocal(typeof(double)));
    private readonly Dictionary<string, LocalBuilder> tally = typeof(Tally).GetFields().ToDictionary(each => each.Name, _ => il.DeclareLocal(typeof(double)));
    private readonly Label[] exits = Array.ConvertAll(Enum.GetValues<LoopExit>(), _ => il.DefineLabel());
    private readonly LocalBuilder cursor = il.DeclareLocal(typeof(nint));

    private LocalBuilder Time => tally[nameof(Tally.Time)];

    public void Write(Channel[] channels, Expr[] rates, Expr[] conditions)
    {
        var emitter = new ScalarEmitter(il, layout, slot => Load(states[slot]), slot => LoadElement(Invariants, slot));
        Array.ForEach([.. conditions, .. rates], emitter.Announce);
        WriteEntry();

        var top = il.DefineLabel();
        il.MarkLabel(top);
        for (var k = 0; k < conditions.Length; k++)
        {
            emitter.Emit(conditions[k]);
            LoadElement(Conditions, k);
            Leave(OpCodes.Bne_Un, LoopExit.Triggered);
        }

        Load(cursor);
        il.Emit(OpCodes.Ldarg, End);
        Leave(OpCodes.Beq, LoopExit.Exhausted);

        var sums = new LocalBuilder[channels.Length];
        for (var j = 0; j < channels.Length; j++)
        {
            emitter.Emit(rates[j]);
            var rate = Store();
            WriteChecks(channels[j], rates[j], rate);
            sums[j] = j == 0 ? rate : Compute(sums[j - 1], OpCodes.Add, rate);
        }

        var (arrival, pick) = WriteDraw(sums[^1]);
        for (var j = 0; j < channels.Length; j++)
        {
            var other = il.DefineLabel();
            if (j < channels.Length - 1)
            {
                Load(pick, sums[j]);
                il.Emit(OpCodes.Bge_Un, other);
            }

            WriteTransition(channels[j], arrival);
            il.Emit(OpCodes.Br, channels[j].IsFlow ? top : exits[(int)LoopExit.Unusual]);
            il.MarkLabel(other);
        }

        WriteExits();
    }

    // A branch here would be mispredicted all through the rise of an epidemic.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double WhereLess(double x, double y, double then, double otherwise) => Vector128.ConditionalSelect(
        Vector128.LessThan(Vector128.CreateScalarUnsafe(x), Vector128.CreateScalarUnsafe(y)), Vector128.CreateScalarUnsafe(then), Vector128.CreateScalarUnsafe(otherwise)).ToScalar();

    private void WriteEntry()
    {
        for (var i = 0; i < states.Length; i++)
        {
            LoadElement(Point, changing[i]);
            il.Emit(OpCodes.Stloc, states[i]);
        }

        foreach (var (name, local) in tally)
        {
            il.Emit(OpCodes.Ldarg, TallyArgument);
            il.Emit(OpCodes.Ldfld, typeof(Tally).GetField(name)!);
            il.Emit(OpCodes.Stloc, local);
        }

        il.Emit(OpCodes.Ldarg, Next);
        il.Emit(OpCodes.Ldind_I);
        il.Emit(OpCodes.Stloc, cursor);
    }

    private void WriteChecks(Channel channel, Expr formula, LocalBuilder rate)
    {
        LeaveIf(rate, OpCodes.Blt_Un, 0, LoopExit.Unusual);
        foreach (var (state, count) in channel.Sources)
        {
            var slot = Array.IndexOf(changing, state);
            if (count > 1 || !Product.FactorsOf(formula).Contains(layout.Inputs[slot]))
            {
                var suffices = il.DefineLabel();
                Load(states[slot]);
                il.Emit(OpCodes.Ldc_R8, count);
                il.Emit(OpCodes.Bge, suffices);
                LeaveIf(rate, OpCodes.Bgt, 0, LoopExit.Unusual);
                il.MarkLabel(suffices);
            }
        }
    }

    private (LocalBuilder Arrival, LocalBuilder Pick) WriteDraw(LocalBuilder total)
    {
        LeaveIf(total, OpCodes.Bgt, double.MaxValue, LoopExit.Unusual);
        Load(cursor);
        il.Emit(OpCodes.Ldind_R8);

        // A total of -0 would put the arrival at minus infinity.
        Load(total);
        il.Emit(OpCodes.Call, new Func<double, double>(Math.Abs).Method);
        il.Emit(OpCodes.Div);
        var arrival = Compute(Store(), OpCodes.Add, Time);
        Load(arrival);
        il.Emit(OpCodes.Ldarg, Until);
        Leave(OpCodes.Bgt_Un, LoopExit.Reached);

        Load(cursor);
        Offset(1);
        il.Emit(OpCodes.Ldind_R8);
        return (arrival, Compute(Store(), OpCodes.Mul, total));
    }

    private void WriteTransition(Channel channel, LocalBuilder arrival)
    {
        if (!channel.IsFlow)
        {
            return;
        }

        Load(arrival);
        il.Emit(OpCodes.Stloc, Time);
        Load(cursor);
        Offset(2);
        il.Emit(OpCodes.Stloc, cursor);
        foreach (var (state, count) in channel.Changes)
        {
            Increase(states[Array.IndexOf(changing, state)], count);
        }

        if (tracksOutbreak && channel.Infects != 0)
        {
            WriteOutbreak(channel.Infects);
        }
    }

    private void WriteOutbreak(double infects)
    {
        var (infected, peak, peakTime, extinction) = (tally[nameof(Tally.Infected)], tally[nameof(Tally.Peak)], tally[nameof(Tally.PeakTime)], tally[nameof(Tally.ExtinctionTime)]);
        Increase(infected, infects);
        if (infects > 0)
        {
            Increase(tally[nameof(Tally.FinalSize)], infects);
            Assign(peakTime, new Func<double, double, double, double, double>(WhereLess), peak, infected, Time, peakTime);
            Assign(peak, new Func<double, double, double>(double.MaxNative), peak, infected);
            return;
        }

        var remains = il.DefineLabel();
        Load(infected);
        il.Emit(OpCodes.Ldc_R8, 0.0);
        il.Emit(OpCodes.Bgt, remains);
        Assign(extinction, new Func<double, double, double>(double.MinNative), extinction, Time);
        il.MarkLabel(remains);
    }

    private void WriteExits()
    {
        var (save, reason) = (il.DefineLabel(), il.DeclareLocal(typeof(int)));
        for (var exit = 0; exit < exits.Length; exit++)
        {
            il.MarkLabel(exits[exit]);
            il.Emit(OpCodes.Ldc_I4, exit);
            il.Emit(OpCodes.Stloc, reason);
            il.Emit(OpCodes.Br, save);
        }

        il.MarkLabel(save);
        for (var i = 0; i < states.Length; i++)
        {
            il.Emit(OpCodes.Ldarg, Point);
            Offset(changing[i]);
            Load(states[i]);
            il.Emit(OpCodes.Stind_R8);
        }

        foreach (var (name, local) in tally)
        {
            il.Emit(OpCodes.Ldarg, TallyArgument);
            Load(local);
            il.Emit(OpCodes.Stfld, typeof(Tally).GetField(name)!);
        }

        il.Emit(OpCodes.Ldarg, Next);
        Load(cursor);
        il.Emit(OpCodes.Stind_I);
        Load(reason);
        il.Emit(OpCodes.Ret);
    }

    private void Leave(OpCode branch, LoopExit exit) => il.Emit(branch, exits[(int)exit]);

    private void LeaveIf(LocalBuilder value, OpCode branch, double bound, LoopExit exit)
    {
        Load(value);
        il.Emit(OpCodes.Ldc_R8, bound);
        Leave(branch, exit);
    }

    private void Increase(LocalBuilder local, double amount)
    {
        Load(local);
        il.Emit(OpCodes.Ldc_R8, amount);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Stloc, local);
    }

    private void Assign(LocalBuilder target, Delegate function, params LocalBuilder[] arguments)
    {
        Load(arguments);
        il.Emit(OpCodes.Call, function.Method);
        il.Emit(OpCodes.Stloc, target);
    }

    private LocalBuilder Compute(LocalBuilder left, OpCode operation, LocalBuilder right)
    {
        Load(left, right);
        il.Emit(operation);
        return Store();
    }

    private LocalBuilder Store()
    {
        var local = il.DeclareLocal(typeof(double));
        il.Emit(OpCodes.Stloc, local);
        return local;
    }

    private void Load(params LocalBuilder[] locals) => Array.ForEach(locals, local => il.Emit(OpCodes.Ldloc, local));

    private void LoadElement(short array, int index)
    {
        il.Emit(OpCodes.Ldarg, array);
        Offset(index);
        il.Emit(OpCodes.Ldind_R8);
    }

    private void Offset(int elements)
    {
        il.Emit(OpCodes.Ldc_I4, elements * sizeof(double));
        il.Emit(OpCodes.Add);
    }
}
