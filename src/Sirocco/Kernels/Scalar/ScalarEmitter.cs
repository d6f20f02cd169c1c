using System.Reflection.Emit;
using Sirocco.Symbolic;

namespace Sirocco.Kernels.Scalar;

/// <summary>
/// Writes the IL for a run of expressions, computing each shared part once. The code has no branches: both sides of
/// an <c>if</c> are computed, so a part's first use always comes before its others.
/// </summary>
internal sealed class ScalarEmitter(ILGenerator il, ScalarLayout layout, Action<int> loadInput, Action<int> loadConstant, Action<Integral>? integrate = null)
{
    private const int LongestChain = 8;

    private readonly Dictionary<Expr, int> uses = [];
    private readonly Dictionary<Expr, LocalBuilder> kept = [];

    /// <summary>Roughly how many values the announced expressions load.</summary>
    public int Weight { get; private set; }

    /// <summary>Notes an expression that will be emitted. All must be announced before the first is emitted.</summary>
    public void Announce(Expr expr)
    {
        Weight++;
        if (expr.Operands.IsEmpty || !layout.Varies(expr) || layout.InputSlot(expr) >= 0)
        {
            return;
        }

        uses[expr] = uses.TryGetValue(expr, out var count) ? count + 1 : 1;
        if (count == 0)
        {
            foreach (var operand in expr.Operands)
            {
                // A divisor is emitted as a positive power, so it is its base that is shared.
                Announce(expr is Product && IsDivisor(operand) ? ((Power)operand).Base : operand);
            }
        }
    }

    /// <summary>Leaves the expression's value on the stack.</summary>
    public void Emit(Expr expr)
    {
        if (expr is Constant constant)
        {
            il.Emit(OpCodes.Ldc_R8, constant.Value);
        }
        else if (layout.InputSlot(expr) is >= 0 and var slot)
        {
            loadInput(slot);
        }
        else if (!layout.Varies(expr))
        {
            loadConstant(layout.ConstantSlot(expr));
        }
        else if (kept.TryGetValue(expr, out var local))
        {
            il.Emit(OpCodes.Ldloc, local);
        }
        else
        {
            Compute(expr);
            if (uses.TryGetValue(expr, out var count) && count > 1)
            {
                kept[expr] = Keep();
            }
        }
    }

    private static bool IsDivisor(Expr factor) => factor is Power { Exponent: Constant { Value: < 0 } };

    private static double Select(double condition, double then, double otherwise) => condition != 0 ? then : otherwise;

    private LocalBuilder Keep()
    {
        var local = il.DeclareLocal(typeof(double));
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Stloc, local);
        return local;
    }

    private void Compute(Expr expr)
    {
        switch (expr)
        {
            case Sum:
                EmitSum(expr.Operands);
                break;
            case Product product:
                EmitProduct(product);
                break;
            case Power { Exponent: Constant exponent } power:
                EmitPower(power.Base, exponent.Value);
                break;
            case Power:
                EmitOperands(expr);
                Invoke(Math.Pow);
                break;
            case Call call:
                EmitCall(call);
                break;
            case Integral integral when integrate is not null:
                integrate(integral);
                break;
            default:
                throw new ArgumentException($"{expr} must be an input of the kernel.", nameof(expr));
        }
    }

    private void EmitSum(ImmutableArray<Expr> terms)
    {
        // Halving a long sum shortens its chain of dependent additions.
        if (terms.Length > LongestChain)
        {
            EmitSum(terms[..(terms.Length / 2)]);
            EmitSum(terms[(terms.Length / 2)..]);
            il.Emit(OpCodes.Add);
            return;
        }

        Emit(terms[0]);
        for (var i = 1; i < terms.Length; i++)
        {
            Emit(terms[i]);
            il.Emit(OpCodes.Add);
        }
    }

    private void EmitProduct(Product product)
    {
        var (top, bottom) = Fraction.AsRatio(product.Coefficient);
        List<Expr> steady = [top], steadyDivisors = [bottom], above = [], below = [];
        foreach (var factor in product.Operands)
        {
            if (layout.Varies(factor))
            {
                (IsDivisor(factor) ? below : above).Add(factor);
            }
            else if (IsDivisor(factor))
            {
                steadyDivisors.Add(Power.Of(factor, -1.0));
            }
            else
            {
                steady.Add(factor);
            }
        }

        // beta*S*I/N takes beta/N as one constant; t/T stays a division, so that floor(t/T) steps where it should.
        var (scale, divisor) = (Multiplied(steady), Multiplied(steadyDivisors));
        if (above.Count > 1 && !divisor.IsOne)
        {
            (scale, divisor) = (scale / divisor, Expr.One);
        }

        var isNegation = scale is Constant { Value: -1 };
        if (above.Count == 0 || !(scale.IsOne || isNegation))
        {
            above.Insert(0, isNegation ? Expr.One : scale);
        }

        for (var i = 0; i < above.Count; i++)
        {
            Emit(above[i]);
            EmitIf(i > 0, OpCodes.Mul);
        }

        EmitIf(isNegation, OpCodes.Neg);
        for (var i = 0; i < below.Count; i++)
        {
            EmitPower(((Power)below[i]).Base, -((Constant)((Power)below[i]).Exponent).Value);
            EmitIf(i > 0, OpCodes.Mul);
        }

        if (!divisor.IsOne)
        {
            Emit(divisor);
            EmitIf(below.Count > 0, OpCodes.Mul);
        }

        EmitIf(below.Count > 0 || !divisor.IsOne, OpCodes.Div);

        static Expr Multiplied(List<Expr> factors) =>
            factors.Count == 1 ? factors[0] : factors.Count == 2 && factors[0].IsOne ? factors[1] : Product.Of(factors);
    }

    private void EmitPower(Expr radix, double exponent)
    {
        if (exponent < 0)
        {
            il.Emit(OpCodes.Ldc_R8, 1.0);
            EmitPower(radix, -exponent);
            il.Emit(OpCodes.Div);
            return;
        }

        Emit(radix);
        if (exponent is 1 or 2 or 3 or 4)
        {
            for (var i = 0; i < 2 * (exponent - 1); i++)
            {
                il.Emit(i < exponent - 1 ? OpCodes.Dup : OpCodes.Mul);
            }
        }
        else if (exponent == 0.5)
        {
            Invoke(Math.Sqrt);
        }
        else
        {
            il.Emit(OpCodes.Ldc_R8, exponent);
            Invoke(Math.Pow);
        }
    }

    private void EmitCall(Call call)
    {
        EmitOperands(call);
        switch (call.Function)
        {
            case Function.If:
                il.Emit(OpCodes.Call, new Func<double, double, double, double>(Select).Method);
                break;
            case Function.Min or Function.Max:
                Invoke(call.Function == Function.Min ? Math.Min : new Func<double, double, double>(Math.Max));
                break;
            case Function.Less or Function.Equal:
                il.Emit(call.Function == Function.Less ? OpCodes.Clt : OpCodes.Ceq);
                break;
            case Function.LessOrEqual:
                il.Emit(OpCodes.Cgt_Un);
                EmitIsZero();
                break;
            case Function.And or Function.Or:
                il.Emit(call.Function == Function.And ? OpCodes.Or : OpCodes.And);
                EmitIsZero();
                break;
            case Function.Not:
                break;
            default:
                Invoke(FunctionDefinition.Of(call.Function)!.Value);
                break;
        }

        EmitIf(call.IsCondition, OpCodes.Conv_R8);
    }

    // The operands of a logical operator are left as integers that say whether each is false.
    private void EmitOperands(Expr expr)
    {
        foreach (var operand in expr.Operands)
        {
            Emit(operand);
            if (expr is Call { Function: Function.And or Function.Or or Function.Not })
            {
                il.Emit(OpCodes.Ldc_R8, 0.0);
                il.Emit(OpCodes.Ceq);
            }
        }
    }

    private void EmitIsZero()
    {
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Ceq);
    }

    private void EmitIf(bool wanted, OpCode code)
    {
        if (wanted)
        {
            il.Emit(code);
        }
    }

    private void Invoke(Func<double, double> function) => il.Emit(OpCodes.Call, function.Method);

    private void Invoke(Func<double, double, double> function) => il.Emit(OpCodes.Call, function.Method);
}
