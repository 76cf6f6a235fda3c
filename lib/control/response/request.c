/* Checks a request against its loop. */
#include "control/response/request.h"

bool request_read_loop(struct loop *loop, const struct response_request *request, unsigned parts,
                       struct error *err) {
    if (!loop_read(loop, request->source, parts, err))
        return false;
    const size_t m = loop_inputs(loop), p = loop_outputs(loop);
    if (request->negative_frequencies && loop_width(loop) == 1)
        return FAIL_INPUT(err, "--frequencies: LOW is out of range: only a complex system has a "
                               "response of its own at negative frequencies");
    if (m == 0 && (parts & LOOP_INPUTS) && !(parts & LOOP_INITIAL))
        return FAIL_INPUT(err, "the shapes do not fit: B is empty");
    if ((parts & LOOP_INPUTS) && (size_t)request->input > m)
        return FAIL_INPUT(err, "--input %ld is out of range: B has %zu column%s", request->input, m,
                          m == 1 ? "" : "s");
    return !(parts & LOOP_OUTPUTS) || (size_t)request->output <= p ||
           FAIL_INPUT(err, "--output %ld is out of range: the plant has %zu output%s",
                      request->output, p, p == 1 ? "" : "s");
}
