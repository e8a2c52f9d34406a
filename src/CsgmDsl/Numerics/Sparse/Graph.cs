namespace CsgmDsl.Numerics.Sparse;

/// <summary>An undirected graph in pinned work space. Each edge is in the lists of both its ends.</summary>
internal unsafe struct Graph
{
    public int Size;

    /// <summary>Where each vertex's neighbours start in <see cref="Lists"/>.</summary>
    public int* Start;

    /// <summary>How many neighbours each vertex has.</summary>
    public int* Length;
    public int* Lists;

    /// <summary>Where the last list ends. No entry before it is negative, in the gaps between lists either.</summary>
    public int Used;
    public int Capacity;
}
