/* A plant in a stream of its own borrows from the design, and travels with a result. */
#include "control/system/plant.h"
#include "io/stream/get.h"
#include "io/stream/put.h"
#include "unit.h"

static void ignore_use(const struct stream *stream, const struct block *block) {
    (void)stream, (void)block;
}

static double scalar(const struct stream *stream, const char *name) {
    double value = NAN;
    struct error err;
    assert_true(stream_get_double(&value, stream, name, &err));
    return value;
}

TEST(a_plant_borrows_and_is_carried) {
    struct stream design = {0};
    struct plant_stream plant = {0}, again;
    struct error err;
    const char *const names[] = {"A", "B", "Q", "R", "K"};
    for (size_t k = 0; k < 5; k++)
        stream_put_count(&design, names[k], k + 1);
    stream_record_lookups(&design, ignore_use);
    assert_ptr_equal(plant_stream_recover(&again, &design, &err), &design);
    assert_false(plant_stream_join(&plant, &design, &err));
    stream_put_count(&plant.stream, "A", 10);
    stream_put_count(&plant.stream, "R", 40);
    assert_true(plant_stream_join(&plant, &design, &err));
    assert_true(scalar(&plant.stream, "Q") == 3 && scalar(&plant.stream, "R") == 40);
    assert_true(stream_looked_up(&design, "Q") && !stream_looked_up(&design, "R"));
    assert_null(stream_peek(&plant.stream, "B"));
    assert_false(plant_stream_check_fit(&plant, false, &err));
    assert_int_equal(err.status, STATUS_BAD_INPUT);

    assert_true(plant_stream_carry(&design, &plant, "A Q R", &err));
    assert_true(scalar(&design, "plant_A") == 10 && scalar(&design, "A") == 1);
    assert_null(stream_peek(&design, "plant_Q"));
    const struct stream *carried = plant_stream_recover(&again, &design, &err);
    assert_true(scalar(carried, "A") == 10 && scalar(carried, "Q") == 3);
    plant_stream_clear(&again);
    assert_true(plant_stream_carry(&design, NULL, "A Q R", &err));
    assert_null(stream_peek(&design, "plant_A"));
    plant_stream_clear(&plant);
    stream_clear(&design);
}

RUN_TESTS(cmocka_unit_test(a_plant_borrows_and_is_carried))
