namespace CsgmDsl;

/// <summary>Parts of the default solve that can be left out, to measure what each is worth or to test the others.</summary>
[Flags]
internal enum Omit
{
    Nothing = 0,
    Scaling = 1,
    Csgi = 2,
    Simplex = 4,

    /// <summary>Leaves CSGI to go all the way, as it does where no finish fits.</summary>
    AnyFinish = 8,
    Folding = 16,
    InteriorPoint = 32,
}
