using System.Runtime.InteropServices;
using System.Text;

namespace VslamEval.Native.Exports;

/// <summary>Strings for C: UTF-8 with a closing zero, which stays in place for as long as it is referenced.</summary>
internal static class PinnedText
{
    public static byte[] Of(string text)
    {
        var lengthWithZero = Encoding.UTF8.GetByteCount(text) + 1;
        var bytes = GC.AllocateArray<byte>(lengthWithZero, pinned: true);
        Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }

    public static nint AddressOf(byte[] pinned) => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);
}
