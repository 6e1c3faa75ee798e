using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;

namespace FactorCov.Native;

/// <summary>Strings to and from C. What is not UTF-8 is refused, since a repair could make two names one.</summary>
internal static unsafe class Text
{
    public static string Read(byte* text, string name) => Encoding.UTF8.GetString(Bytes(text, name));

    public static string[] Read(byte** texts, nuint count, string name) => Array.ConvertAll(
        ReadOptional(texts, count, name), text => text ?? throw new ArgumentException("An entry is NULL.", name));

    public static string?[] ReadOptional(byte** texts, nuint count, string name)
    {
        string?[] all = new string?[Arguments.Many((nint*)texts, count, name).Length];
        for (int i = 0; i < all.Length; i++)
        {
            all[i] = texts[i] is null ? null : Read(texts[i], name);
        }

        return all;
    }

    /// <summary>The same as <see cref="Read(byte*, string)"/>, but it does not allocate a name that is known.</summary>
    public static string Read(byte* text, string name, IReadOnlyList<string>? known)
    {
        Span<char> letters = stackalloc char[256];
        return known is NameList names
            && Encoding.UTF8.TryGetChars(Bytes(text, name), letters, out int length)
            && names.IndexOf(letters[..length]) is >= 0 and int index
            ? names[index]
            : Read(text, name);
    }

    /// <summary>Writes the strings one after another, each with its closing 0.</summary>
    public static void Write(IReadOnlyList<string> texts, ListOut<byte> destination)
    {
        if (texts.FirstOrDefault(text => text.Contains('\0')) is string cut)
        {
            throw new InvalidOperationException($"'{cut.Replace('\0', ' ')}' holds a zero byte, which C cannot read.");
        }

        if (destination.Take(texts.Sum(text => Encoding.UTF8.GetByteCount(text) + 1L), out Span<byte> bytes))
        {
            foreach (string text in texts)
            {
                int length = Encoding.UTF8.GetBytes(text, bytes);
                bytes[length] = 0;
                bytes = bytes[(length + 1)..];
            }
        }
    }

    private static ReadOnlySpan<byte> Bytes(byte* text, string name)
    {
        ReadOnlySpan<byte> bytes = text is null
            ? throw Arguments.Null(name)
            : MemoryMarshal.CreateReadOnlySpanFromNullTerminated(text);
        return Utf8.IsValid(bytes)
            ? bytes
            : throw new ArgumentException($"'{Encoding.UTF8.GetString(bytes)}' is not UTF-8.", name);
    }
}
