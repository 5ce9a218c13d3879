using VslamEval.Imaging;
using VslamEval.Sequences;

namespace VslamEval.Sensors;

// A stored image is what an ideal camera would give, as sRGB bytes. A real sensor's defects act on linear light, where
// white is 1, so each colour of each pixel goes through these steps:
//
//  1. The byte is decoded to the linear light L.
//  2. The lens passes the share V of it (VignettingMap), and the exposure multiplies it by the frame's gain g
//     (ExposureControl). The sensor collects E = g V L.
//  3. With a colour mosaic, the pixel keeps only the colour of its filter (BayerMosaic).
//  4. Noise is added (PixelArray). A pixel that holds N electrons at white collects E N on average. Their number is
//     Poisson distributed, so its variance is E N as well, which is E / N in units of white. With the shot noise at
//     white s = 1 / √N, the independent read noise r, and a normal distribution in the place of Poisson's,
//
//         E' = E + z √(s² E + r²),   z ~ N(0, 1).
//
//  5. E' is clipped to the range from 0 to 1, and rounded to 16 bits.
//  6. With a mosaic, the two missing colours are interpolated from the neighbours, noise included (BayerMosaic).
//  7. The levels are encoded as sRGB bytes again, and mixed to grey if the reader gives grey images (LevelRow).
//
// The numbers z depend on the seed, the frame and the camera alone, so frames can be read in any order.

/// <summary>Passes a sequence's stored images through the effects of a <see cref="Sensor"/>.</summary>
internal sealed class SensorModel
{
    private readonly BayerPattern _bayer;
    private readonly long _seed;
    private readonly PixelArray _pixels;
    private readonly ExposureControl _exposure;

    public SensorModel(Sensor sensor, long seed, Sequence sequence)
    {
        _bayer = sensor.Bayer;
        _seed = seed;
        _pixels = new PixelArray(sensor, sequence.Camera);
        _exposure = new ExposureControl(sensor, seed, sequence, _pixels.MeanLight);
    }

    /// <summary>
    /// Gives a frame's images as the sensor sees them. It takes the stored colour images, the left one first, and
    /// writes over them if the result is in colour too. Several threads may call it at once.
    /// </summary>
    public FrameImage[] Apply(FrameImage[] storedImages, int frameIndex, PixelFormat format)
    {
        var gain = (float)_exposure.Gain(frameIndex, storedImages[0]);

        var results = new FrameImage[storedImages.Length];
        for (var cameraIndex = 0; cameraIndex < storedImages.Length; cameraIndex++)
        {
            var stored = storedImages[cameraIndex];
            var result = format == PixelFormat.Rgb ? stored : new FrameImage(stored.Width, stored.Height, format);
            var noise = NoiseOf(frameIndex, cameraIndex);

            var holdsWholeMosaicCell = stored.Width >= 2 && stored.Height >= 2;
            if (_bayer != BayerPattern.None && holdsWholeMosaicCell)
            {
                ExposeThroughMosaic(stored, gain, noise, result);
            }
            else
            {
                ExposeInFullColour(stored, gain, noise, result);
            }

            results[cameraIndex] = result;
        }

        return results;
    }

    /// <summary>
    /// The sensor's streams have negative numbers, apart from those of the <see cref="GaussianNoise"/>.
    /// </summary>
    private NormalStream NoiseOf(int frameIndex, int cameraIndex)
    {
        var imageNumber = 2L * frameIndex + cameraIndex;
        return new NormalStream(_seed, -1 - imageNumber);
    }

    private void ExposeInFullColour(FrameImage stored, float gain, NormalStream noise, FrameImage result)
    {
        var levels = new LevelRow(stored.Width);
        for (var y = 0; y < stored.Height; y++)
        {
            _pixels.ReadRow(stored, y, RowFilters.All(RowFilters.Red), gain, ref noise, levels.Red);
            _pixels.ReadRow(stored, y, RowFilters.All(RowFilters.Green), gain, ref noise, levels.Green);
            _pixels.ReadRow(stored, y, RowFilters.All(RowFilters.Blue), gain, ref noise, levels.Blue);
            levels.EncodeInto(result, y);
        }
    }

    private void ExposeThroughMosaic(FrameImage stored, float gain, NormalStream noise, FrameImage result)
    {
        var mosaic = new BayerMosaic(_bayer, stored.Width, stored.Height);
        var levels = new LevelRow(stored.Width);

        // The readout runs one row ahead, because demosaicing a row needs the row below it.
        _pixels.ReadRow(stored, y: 0, mosaic.FiltersOfRow(0), gain, ref noise, mosaic.RawRow(0));
        for (var y = 0; y < stored.Height; y++)
        {
            var next = y + 1;
            if (next < stored.Height)
            {
                _pixels.ReadRow(stored, next, mosaic.FiltersOfRow(next), gain, ref noise, mosaic.RawRow(next));
            }

            mosaic.Demosaic(y, levels);
            levels.EncodeInto(result, y);
        }
    }
}
