namespace CsgmDsl.Numerics.Sparse;

/// <summary>An undirected graph in pinned work space. Each edge is in the lists of both its ends.</summary>
internal unsafe struct Graph
{
    public int Size;

    /// <summary>Where each vertex's neighbours start in <see cref="Lists"/>.</summary>
    public int* Start;

    /// <summary>How many neighbours each vertex has.</summary>
    public int* Length;

    /// <summary>A lower bound on each vertex's neighbours among the dense vertices, which are left out of the graph.</summary>
    public int* Hidden;

    /// <summary>Each vertex's index in the matrix.</summary>
    public int* Names;
    public int* Lists;

    /// <summary>Where the last list ends. No entry before it is negative, in the gaps between lists either.</summary>
    public int Used;
    public int Capacity;
}
