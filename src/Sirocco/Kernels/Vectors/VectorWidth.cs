using System.Collections.Concurrent;
using System.Numerics;
using System.Reflection;
using System.Runtime.Intrinsics;

namespace Sirocco.Kernels.Vectors;

/// <summary>One of the runtime's vector types, and the method that performs each <see cref="Op"/> on it.</summary>
internal sealed class VectorWidth(Type functions, Type generic, int bytes)
{
    private readonly ConcurrentDictionary<string, MethodInfo> methods = new();

    /// <summary><see cref="Vector{T}"/>, whose width the runtime picks.</summary>
    public static VectorWidth Portable { get; } = new(typeof(Vector), typeof(Vector<>), Vector<byte>.Count);

    public static VectorWidth Bits128 => new(typeof(Vector128), typeof(Vector128<>), 16);

    public static VectorWidth Bits512 => new(typeof(Vector512), typeof(Vector512<>), 64);

    /// <summary>
    /// <see cref="Vector{T}"/> stops at 256 bits unless asked before the process starts, so where 512 bits are fast
    /// that type is named instead. Setting the runtime's limit on <see cref="Vector{T}"/> turns this off.
    /// </summary>
    public static VectorWidth Best { get; } =
        Vector512.IsHardwareAccelerated && Environment.GetEnvironmentVariable("DOTNET_MaxVectorTBitWidth") is null ? Bits512 : Portable;

    public int Bytes { get; } = bytes;

    public static int SizeOf(Element element) => element == Element.Double ? sizeof(double) : sizeof(float);

    public Type TypeOf(Element element) => generic.MakeGenericType(ScalarOf(element));

    /// <summary>The method that fills a vector with one number.</summary>
    public MethodInfo Broadcast(Element element) => Function("Create", element, [ScalarOf(element)]);

    public MethodInfo MethodFor(Value value)
    {
        var element = value.Operands[0].Element;
        var vector = TypeOf(element);
        Type[] operands = [.. value.Operands.Select(_ => vector)];
        return value.Op switch
        {
            Op.Add => Operator("op_Addition", operands),
            Op.Subtract => Operator("op_Subtraction", operands),
            Op.Multiply => Operator("op_Multiply", operands),
            Op.Divide => Operator("op_Division", operands),
            Op.Negate => Operator("op_UnaryNegation", operands),
            Op.And => Operator("op_BitwiseAnd", operands),
            Op.Or => Operator("op_BitwiseOr", operands),
            Op.Xor => Operator("op_ExclusiveOr", operands),
            Op.Not => Operator("op_OnesComplement", operands),
            Op.ShiftLeft => Operator("op_LeftShift", [vector, typeof(int)]),
            Op.ShiftRightArithmetic => Operator("op_RightShift", [vector, typeof(int)]),
            Op.ShiftRightLogical => Operator("op_UnsignedRightShift", [vector, typeof(int)]),
            Op.Sqrt when functions == typeof(Vector) => Function("SquareRoot", element, operands),
            Op.Reinterpret => functions.GetMethod("As")!.MakeGenericMethod(ScalarOf(element), ScalarOf(value.Element)),
            _ => Function(value.Op.ToString(), element, operands),
        };
    }

    private static Type ScalarOf(Element element) => element switch
    {
        Element.Double => typeof(double),
        Element.Single => typeof(float),
        _ => typeof(int),
    };

    private static MethodInfo Operator(string name, Type[] operands) => operands[0].GetMethod(name, operands)!;

    // The generic overload comes first: Vector's own overloads for doubles return their masks as integers.
    private MethodInfo Function(string name, Element element, Type[] operands) => methods.GetOrAdd($"{name} {element}", _ =>
        functions.GetMember(name, MemberTypes.Method, BindingFlags.Public | BindingFlags.Static).Cast<MethodInfo>()
            .OrderByDescending(method => method.IsGenericMethodDefinition)
            .Select(method => method.IsGenericMethodDefinition ? method.MakeGenericMethod(ScalarOf(element)) : method)
            .First(method => method.GetParameters().Select(parameter => parameter.ParameterType).SequenceEqual(operands)));
}
