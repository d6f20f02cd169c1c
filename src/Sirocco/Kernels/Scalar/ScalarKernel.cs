using System.Reflection.Emit;
using Sirocco.Symbolic;

namespace Sirocco.Kernels.Scalar;

/// <summary>
/// Expressions compiled to machine code for one point at a time. It is immutable and shared between threads; the
/// values of the parameters are passed in, so one kernel serves a whole sweep.
/// </summary>
internal sealed unsafe class ScalarKernel
{
    // The JIT stops optimising a method with about 8,000 loads, and takes more than linear time well before that.
    private const int MostWeightPerMethod = 1500;

    private readonly ScalarLayout layout;
    private readonly List<ScalarKernel> integrands = [];
    private readonly Body[] bodies;

    private ScalarKernel(IReadOnlyList<Expr> outputs, ScalarLayout layout)
    {
        (this.layout, OutputCount, InputCount) = (layout, outputs.Count, layout.Inputs.Count);
        var parts = new List<Body>();
        for (var next = 0; next < outputs.Count;)
        {
            parts.Add(CompilePart(outputs, ref next));
        }

        bodies = [.. parts];
    }

    private delegate void Body(double* inputs, double* constants, double* outputs);

    public int InputCount { get; }

    public int OutputCount { get; }

    /// <param name="inputs">
    /// The nodes whose values are given at each call: states, time, parameters, queries, past values, delay integrals
    /// or any others. Every other leaf gets its value from <see cref="Bind(Model)"/>.
    /// </param>
    public static ScalarKernel Compile(IReadOnlyList<Expr> outputs, IReadOnlyList<Expr> inputs) => new(outputs, new ScalarLayout(inputs));

    /// <summary>The constants that go with a model's parameter values.</summary>
    public double[] Bind(Model model) => layout.Bind(model.ValueOf);

    /// <summary>The constants that go with these values of the leaves that are not inputs.</summary>
    public double[] Bind(Func<Expr, double> leaf) => layout.Bind(leaf);

    public void Evaluate(ReadOnlySpan<double> inputs, ReadOnlySpan<double> constants, Span<double> outputs)
    {
        if (inputs.Length < InputCount || constants.Length < layout.ConstantCount || outputs.Length < OutputCount)
        {
            throw new ArgumentException("A span is shorter than the kernel needs.");
        }

        fixed (double* x = inputs, c = constants, y = outputs)
        {
            foreach (var body in bodies)
            {
                body(x, c, y);
            }
        }
    }

    private static void EmitAddress(ILGenerator il, OpCode array, int index)
    {
        il.Emit(array);
        il.Emit(OpCodes.Ldc_I4, index * sizeof(double));
        il.Emit(OpCodes.Add);
    }

    private static double Integrate(double from, double to, ScalarKernel owner, int index, double* inputs, double* constants)
    {
        var integrand = owner.integrands[index];
        double[] point = [.. new ReadOnlySpan<double>(inputs, owner.InputCount), 0];
        var table = new ReadOnlySpan<double>(constants, owner.layout.ConstantCount).ToArray();
        return Quadrature.Integrate(At, from, to);

        double At(double u)
        {
            var value = 0.0;
            point[^1] = u;
            integrand.Evaluate(point, table, new Span<double>(ref value));
            return value;
        }
    }

    private Body CompilePart(IReadOnlyList<Expr> outputs, ref int next)
    {
        var method = new DynamicMethod("Scalar", null, [typeof(ScalarKernel), typeof(double*), typeof(double*), typeof(double*)], typeof(ScalarKernel), skipVisibility: true);
        var il = method.GetILGenerator();
        ScalarEmitter? emitter = null;
        emitter = new ScalarEmitter(il, layout, slot => Load(OpCodes.Ldarg_1, slot), slot => Load(OpCodes.Ldarg_2, slot), EmitIntegral);

        var first = next;
        while (next < outputs.Count && emitter.Weight < MostWeightPerMethod)
        {
            emitter.Announce(outputs[next++]);
        }

        for (var i = first; i < next; i++)
        {
            EmitAddress(il, OpCodes.Ldarg_3, i);
            emitter.Emit(outputs[i]);
            il.Emit(OpCodes.Stind_R8);
        }

        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Body>(this);

        void Load(OpCode array, int slot)
        {
            EmitAddress(il, array, slot);
            il.Emit(OpCodes.Ldind_R8);
        }

        void EmitIntegral(Integral integral)
        {
            emitter!.Emit(integral.From);
            emitter.Emit(integral.To);
            il.Emit(OpCodes.Ldarg_0);
            il.Emit(OpCodes.Ldc_I4, integrands.Count);
            il.Emit(OpCodes.Ldarg_1);
            il.Emit(OpCodes.Ldarg_2);
            il.Emit(OpCodes.Call, ((Delegate)Integrate).Method);
            integrands.Add(new ScalarKernel([integral.Body], layout.With(integral.Variable)));
        }
    }
}
