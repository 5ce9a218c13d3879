using System.Runtime.Intrinsics;

namespace VslamEval.Numerics.Dense;

/// <summary>
/// The few vector operations that the kernels need, so that one source serves every width. The members are static and
/// the implementations are structs, so the compiler makes separate code for each width, with no calls left in it.
/// </summary>
internal unsafe interface ISimd<TVector>
    where TVector : struct
{
    /// <summary>How many numbers a vector holds.</summary>
    static abstract int Count { get; }

    static abstract TVector Load(double* source);

    /// <summary>A vector with the same value in every lane.</summary>
    static abstract TVector Broadcast(double value);

    static abstract void Store(TVector value, double* target);

    /// <summary>Computes a · b + c, fused where the processor can.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);
}

/// <summary>Vectors of two numbers, as in SSE and NEON.</summary>
internal readonly unsafe struct Simd128 : ISimd<Vector128<double>>
{
    public static int Count => Vector128<double>.Count;

    public static Vector128<double> Load(double* source) => Vector128.Load(source);

    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    public static void Store(Vector128<double> value, double* target) => value.Store(target);

    public static Vector128<double> MultiplyAdd(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Vector128.MultiplyAddEstimate(a, b, c);
}

/// <summary>Vectors of four numbers, as in AVX.</summary>
internal readonly unsafe struct Simd256 : ISimd<Vector256<double>>
{
    public static int Count => Vector256<double>.Count;

    public static Vector256<double> Load(double* source) => Vector256.Load(source);

    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static void Store(Vector256<double> value, double* target) => value.Store(target);

    public static Vector256<double> MultiplyAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Vector256.MultiplyAddEstimate(a, b, c);
}

/// <summary>Vectors of eight numbers, as in AVX-512.</summary>
internal readonly unsafe struct Simd512 : ISimd<Vector512<double>>
{
    public static int Count => Vector512<double>.Count;

    public static Vector512<double> Load(double* source) => Vector512.Load(source);

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static void Store(Vector512<double> value, double* target) => value.Store(target);

    public static Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);
}
