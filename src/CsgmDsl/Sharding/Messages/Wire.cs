using System.Runtime.InteropServices;
using CsgmDsl.Proof;

namespace CsgmDsl.Sharding.Messages;

/// <summary>Turns messages into bytes and back, for a host that sends them between processes. Doubles keep every bit.</summary>
internal static class Wire
{
    /// <summary>Raise it with any change to the messages or to what they mean.</summary>
    private const byte Version = 2;

    private enum Outcome : byte
    {
        Reply,
        BadData,
        Unsupported,
        Failure,
    }

    public static byte[] Write(ShardRequest request) => Message(writer =>
    {
        writer.Write(Version);
        Outline outline = request.Outline;
        writer.Write(outline.Class);
        writer.Write(outline.Code);
        writer.Each(outline.Shapes, writer.Write);
        writer.Numbers(outline.Common);
        writer.Write(outline.Matrices);
        writer.Table(request.Points);
        writer.Table(request.Probes);
        writer.Numbers(request.From);
        writer.Each(request.Rows, query =>
        {
            writer.Numbers(query.Known);
            writer.Write(query.Quota);
        });
        writer.Numbers(request.Fixed);
        writer.Write(request.WantsSummary);
    });

    public static ShardRequest ReadRequest(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        if (reader.ReadByte() != Version)
            throw new NotSupportedException("The client and the silo have different versions of CsgmDsl. Give them the same.");
        return new ShardRequest(
            new Outline(
                reader.ReadString(), reader.ReadInt64(), reader.Each(reader.ReadString), reader.Numbers<ulong>(), reader.ReadUInt64()),
            reader.Table(),
            reader.Table(),
            reader.Numbers<double>(),
            reader.Each(() => new RowQuery(reader.Numbers<int>(), reader.ReadInt32())),
            reader.Numbers<int>(),
            reader.ReadBoolean());
    }

    public static byte[] Write(ShardReply reply) => Message(writer =>
    {
        writer.Write((byte)Outcome.Reply);
        writer.Numbers(reply.Fingerprints);
        writer.Write(reply.Summary is not null);
        if (reply.Summary is { } summary)
        {
            writer.Numbers(summary.Rows);
            writer.Numbers(summary.Sizes);
            writer.Write(summary.IsNonNegative);
            writer.Table(summary.Factor);
        }

        TrialValues trial = reply.Trial;
        writer.Numbers(trial.Terms);
        writer.Table(trial.Slopes);
        writer.Write(trial.Noise);
        writer.Numbers(trial.SlopeSizes);
        writer.Write(trial.Violation);
        writer.Write((byte)trial.Grade);
        writer.Each(reply.Rows, batch =>
        {
            writer.Numbers(batch.Rows);
            writer.Table(batch.Slots);
            writer.Numbers(batch.Uniforms);
            writer.Write(batch.IsCutShort);
        });
        writer.Cuts(reply.Kinked);
        writer.Cuts(reply.Curved);
    });

    /// <summary>
    /// A reply that makes <see cref="ReadReply"/> throw. Only the text of the user's exceptions travels, since the client may lack their
    /// types.
    /// </summary>
    public static byte[] Write(Exception failure) => Message(writer =>
    {
        writer.Write((byte)(failure switch
        {
            ObjectiveDataException => Outcome.BadData,
            NotSupportedException => Outcome.Unsupported,
            _ => Outcome.Failure,
        }));
        writer.Write(failure switch
        {
            ObjectiveDataException { Shard: not null } => failure.Message[(failure.Message.IndexOf(' ', "Shard ".Length) + 1)..],
            ObjectiveDataException or NotSupportedException => failure.Message,
            ShardException known => known.Problem,
            _ => $"failed with {failure.GetType().Name}: {failure.Message}",
        });
        if (failure is not ObjectiveDataException data)
            return;
        writer.Write(data.Member);
        writer.Write(data.Row ?? -1);
        writer.Write(data.Value.HasValue);
        writer.Write(data.Value ?? 0);
    });

    public static ShardReply ReadReply(byte[] bytes, int shard)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var outcome = (Outcome)reader.ReadByte();
        if (outcome != Outcome.Reply)
            throw ReadFailure(reader, outcome, shard);
        return new ShardReply(
            reader.Numbers<ulong>(),
            reader.ReadBoolean()
                ? new ShardSummary(reader.Numbers<int>(), reader.Numbers<double>(), reader.ReadBoolean(), reader.Table())
                : null,
            new TrialValues(
                reader.Numbers<double>(),
                reader.Table(),
                reader.ReadDouble(),
                reader.Numbers<double>(),
                reader.ReadDouble(),
                (Grade)reader.ReadByte()),
            reader.Each(() => new RowBatch(reader.Numbers<int>(), reader.Table(), reader.Numbers<double>(), reader.ReadBoolean())),
            reader.Cuts(),
            reader.Cuts());
    }

    private static Exception ReadFailure(BinaryReader reader, Outcome outcome, int shard)
    {
        string message = reader.ReadString();
        if (outcome != Outcome.BadData)
            return outcome == Outcome.Unsupported ? new NotSupportedException(message) : new ShardException(shard, message);
        (string member, int row) = (reader.ReadString(), reader.ReadInt32());
        (bool hasValue, double value) = (reader.ReadBoolean(), reader.ReadDouble());
        return new ObjectiveDataException(shard, member, row < 0 ? null : row, hasValue ? value : null, message);
    }

    private static byte[] Message(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    private static void Each<T>(this BinaryWriter writer, T[] items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Length);
        Array.ForEach(items, write);
    }

    private static T[] Each<T>(this BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.Read7BitEncodedInt()];
        for (int k = 0; k < items.Length; k++)
            items[k] = read();
        return items;
    }

    private static void Numbers<T>(this BinaryWriter writer, T[] numbers)
        where T : unmanaged
    {
        writer.Write7BitEncodedInt(numbers.Length);
        writer.Write(MemoryMarshal.AsBytes(numbers.AsSpan()));
    }

    private static T[] Numbers<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var numbers = new T[reader.Read7BitEncodedInt()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return numbers;
    }

    private static void Table(this BinaryWriter writer, double[][] rows) => writer.Each(rows, writer.Numbers);

    private static double[][] Table(this BinaryReader reader) => reader.Each(reader.Numbers<double>);

    private static void Cuts(this BinaryWriter writer, Cut[] cuts) => writer.Each(cuts, cut =>
    {
        writer.Write(cut.Value);
        writer.Numbers(cut.Slope);
    });

    private static Cut[] Cuts(this BinaryReader reader) => reader.Each(() => new Cut(reader.ReadDouble(), reader.Numbers<double>()));
}
