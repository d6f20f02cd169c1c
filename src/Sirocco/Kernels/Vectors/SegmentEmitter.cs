using System.Reflection.Emit;

namespace Sirocco.Kernels.Vectors;

/// <summary>
/// Writes one segment as a loop of IL, in which every instruction is an intrinsic of the JIT. Nothing has to be
/// inlined, so the code is as good for a large model as for a small one.
/// </summary>
internal sealed class SegmentEmitter
{
    private readonly VectorWidth width;
    private readonly Segment segment;
    private readonly int lanesPerVector;
    private readonly ILGenerator il;
    private readonly LocalBuilder lane;
    private readonly Dictionary<Value, LocalBuilder> locals = [];

    private SegmentEmitter(ILGenerator il, VectorWidth width, Segment segment)
    {
        (this.il, this.width, this.segment) = (il, width, segment);
        lanesPerVector = width.Bytes / segment.Values.Select(value => VectorWidth.SizeOf(value.Element)).Append(sizeof(double)).Min();
        lane = il.DeclareLocal(typeof(nint));
    }

    /// <summary>Each loop is a method of its own: in a shared one the JIT holds constants across loops, and spills them.</summary>
    public static KernelBody Emit(VectorWidth width, Segment segment)
    {
        // The unused first argument makes the delegate a closed one, which is called without shuffling the others.
        var method = new DynamicMethod("Kernel", null, [typeof(object), typeof(double*), typeof(double*), typeof(double), typeof(nint)], typeof(SegmentEmitter).Module) { InitLocals = false };
        var il = method.GetILGenerator();
        new SegmentEmitter(il, width, segment).EmitLoop();
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<KernelBody>(target: width);
    }

    private void EmitLoop()
    {
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Stloc, lane);
        var top = il.DefineLabel();
        il.MarkLabel(top);

        foreach (var value in segment.Values)
        {
            Compute(value);
            Keep(value);
        }

        // A row that is copied has to be read before any row is written.
        foreach (var value in segment.Stores.Select(store => store.Value).Where(value => !locals.ContainsKey(value)))
        {
            Push(value);
            Keep(value);
        }

        foreach (var store in segment.Stores)
        {
            PushAddress(store.Row, store.Value.Element, store.IsUpperHalf ? width.Bytes : 0);
            Push(store.Value);
            il.Emit(OpCodes.Stobj, width.TypeOf(store.Value.Element));
        }

        il.Emit(OpCodes.Ldloc, lane);
        il.Emit(OpCodes.Ldc_I4, lanesPerVector);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Stloc, lane);
        il.Emit(OpCodes.Ldarg_S, (byte)4);
        il.Emit(OpCodes.Blt, top);
    }

    private void Keep(Value value) => il.Emit(OpCodes.Stloc, locals[value] = il.DeclareLocal(width.TypeOf(value.Element)));

    private void Compute(Value value)
    {
        foreach (var operand in value.Operands)
        {
            Push(operand);
        }

        if (value.Op is Op.ShiftLeft or Op.ShiftRightLogical or Op.ShiftRightArithmetic)
        {
            il.Emit(OpCodes.Ldc_I4, (int)value.Payload);
        }

        il.Emit(OpCodes.Call, width.MethodFor(value));
    }

    // Rows and constants are read where they are used, so that they become memory operands and take no register.
    private void Push(Value value)
    {
        if (locals.TryGetValue(value, out var kept))
        {
            il.Emit(OpCodes.Ldloc, kept);
        }
        else if (segment.InMemory.TryGetValue(value, out var row) || value.Op == Op.Load)
        {
            PushAddress(segment.InMemory.ContainsKey(value) ? row : value.Row, value.Element, 0);
            il.Emit(OpCodes.Ldobj, width.TypeOf(value.Element));
        }
        else
        {
            PushScalar(value);
            il.Emit(OpCodes.Call, width.Broadcast(value.Element));
        }
    }

    private void PushScalar(Value value)
    {
        switch (value.Op, value.Element)
        {
            case (Op.Time, _):
                il.Emit(OpCodes.Ldarg_3);
                break;
            case (_, Element.Double):
                il.Emit(OpCodes.Ldc_R8, BitConverter.Int64BitsToDouble(value.Payload));
                break;
            case (_, Element.Single):
                il.Emit(OpCodes.Ldc_R4, BitConverter.Int32BitsToSingle((int)value.Payload));
                break;
            default:
                il.Emit(OpCodes.Ldc_I4, (int)value.Payload);
                break;
        }
    }

    private void PushAddress(Row row, Element element, int extraBytes)
    {
        var size = VectorWidth.SizeOf(element);
        il.Emit(row.IsStreamed ? OpCodes.Ldarg_2 : OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldloc, lane);
        il.Emit(OpCodes.Ldc_I4, size);
        il.Emit(OpCodes.Mul);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Ldc_I4, (row.Index * Row.Lanes * sizeof(double)) + extraBytes);
        il.Emit(OpCodes.Add);
    }
}
